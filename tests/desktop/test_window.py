"""The variogram window, driven through its widgets."""

import csv
import sys
import threading
import time

import numpy as np
import pytest
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QColor, QImage, QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QLineEdit

from fields import DATA, Notes, table
from in_qgis import TEMPORARY, band, layer, run, shipped, surface_rows
from indikrig.core import LagSettings, ModelFile, parse_variogram
from indikrig.core.variogram.experimental import measure
from indikrig.gui.background import Background
from indikrig.gui.score_table import AUTOMATIC_ROW, KEYS, USER_ROW
from indikrig.gui.window import VariogramWindow

TYPED = "nugget(25000) + spherical(135000, 900)"
COARSE = {"PIXEL_SIZE": 200, "OUTPUT": TEMPORARY}


def until(done):
    deadline = time.monotonic() + 120
    while not done():
        assert time.monotonic() < deadline
        time.sleep(0.005)
        QApplication.processEvents()


def settle(window):
    until(lambda: not window.state.busy)


def choose(window, samples, field, variable=0):
    window.samples.layer.setLayer(QgsProject.instance().addMapLayer(samples) or samples)
    window.samples.options["VARIABLE"].setCurrentIndex(variable)
    window.samples.field.setField(field)
    settle(window)


def enter(line, text):
    line.selectAll()
    QTest.keyClicks(line, str(text))
    QTest.keyClick(line, Qt.Key.Key_Return)


def drag(canvas, start, end):
    left, none = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    kinds = (
        QEvent.Type.MouseButtonPress,
        QEvent.Type.MouseMove,
        QEvent.Type.MouseMove,
        QEvent.Type.MouseButtonRelease,
    )
    for kind, place in zip(kinds, (start, (start + end) / 2, end, end)):
        QApplication.sendEvent(canvas, QMouseEvent(kind, place, left, left, none))


def with_file(trigger, path):
    """Answers the real file dialog, by typing."""

    def answer():
        dialog = QApplication.activeModalWidget()
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.setOption(dialog.Option.DontConfirmOverwrite)
        dialog.accept()

    QTimer.singleShot(0, answer)
    trigger()


def scores(window, row):
    return {key: float(window.scores.item(row, column).text()) for column, key in enumerate(KEYS)}


def model(window):
    return parse_variogram(window.text.text())


@pytest.fixture
def window(monkeypatch):
    errors = []
    monkeypatch.setattr(sys, "excepthook", lambda *error: errors.append(error))
    made = VariogramWindow()
    made.show()
    yield made
    made.shut_down()
    made.close()
    made.deleteLater()
    QgsProject.instance().clear()
    assert not errors


@pytest.fixture
def zinc(window):
    choose(window, shipped(), "zinc")
    return window


def test_it_opens_on_the_automatic_fit(zinc):
    assert zinc.text.text() == run("fitvariogram", INPUT=shipped(), FIELD="zinc")["VARIOGRAM"]
    assert scores(zinc, USER_ROW) == scores(zinc, AUTOMATIC_ROW)


def test_points_and_scores_equal_gstats(zinc, tmp_path):
    automatic = scores(zinc, AUTOMATIC_ROW)
    enter(zinc.text, TYPED)
    enter(zinc.lags.lag_size.number, 99.992)
    zinc.lags.directed.click()
    enter(zinc.lags.azimuth.number, 40)
    assert zinc.canvas.scene.plot.lags.azimuth == 40
    assert {zinc.scores.item(USER_ROW, column).text() for column in range(len(KEYS))} == {"…"}
    settle(zinc)
    distance, gamma = (
        np.array([float(row[name]) for row in table("reference/meuse_direction.csv")])
        for name in ("distance", "gamma")
    )
    curve = 25000 + 135000 * np.where(
        distance < 900, 1.5 * distance / 900 - 0.5 * (distance / 900) ** 3, 1
    )
    residual, shown = ((gamma - curve) ** 2).sum(), scores(zinc, USER_ROW)
    assert (shown["RSS"], shown["R2"]) == pytest.approx(
        (residual, 1 - residual / gamma.var() / len(gamma)), rel=5e-3
    )
    left_out = run("crossvalidate", INPUT=shipped(), FIELD="zinc", VARIOGRAM=TYPED, MAX_POINTS=0)
    assert [shown[key] for key in (KEYS[0], *KEYS[3:])] == pytest.approx(
        [left_out[key] for key in (KEYS[0], *KEYS[3:])], rel=2e-3, abs=1e-4
    )
    assert scores(zinc, AUTOMATIC_ROW)["RMSE"] == automatic["RMSE"] != shown["RMSE"]

    with_file(zinc.export_button.menu().actions()[2].trigger, tmp_path / "lags")
    rows = list(
        csv.DictReader((tmp_path / "lags.csv").read_text(encoding="utf-8-sig").splitlines())
    )
    np.testing.assert_allclose(
        [[float(row[name]) for row in rows] for name in ("gamma", "model")], [gamma, curve], 1e-6
    )


def test_sliders_and_numbers_change_the_model_at_once(zinc):
    form = zinc.model
    enter(zinc.text, TYPED)
    form.shape.setCurrentText("Exponential")
    enter(form.nugget.number, 100)
    enter(form.knobs["ratio"].number, 0.5)
    form.knobs["azimuth"].slider.setValue(30)
    assert zinc.text.text() == "nugget(100) + exponential(135000, 900, minor=450, azimuth=30)"
    form.knobs["range"].slider.setValue(500)
    assert model(zinc).range == pytest.approx(zinc.canvas.scene.plot.longest, rel=1e-3)
    form.count.setValue(2)
    form.shape.setCurrentText("Matérn")
    enter(form.knobs["parameter"].number, 2.5)
    assert [(one.shape, one.sill, one.parameter) for one in model(zinc).structures] == [
        ("exponential", 67500, 0),
        ("matern", 67500, 2.5),
    ]
    zinc.reset_button.click()
    assert model(zinc) == zinc.canvas.scene.automatic and form.count.value() == 1


def test_what_is_no_model_is_explained_and_changes_nothing(zinc):
    enter(zinc.text, "spherical(135000, 900)")
    for wrong in ("-1", "abc", "1e999"):
        enter(zinc.model.knobs["range"].number, wrong)
    assert zinc.model.knobs["range"].number.text() == "900"
    zinc.model.knobs["sill"].slider.setValue(0)
    assert "zero everywhere" in zinc.notes.toPlainText()
    enter(zinc.text, "spherical(1)")
    assert "Cannot read" in zinc.notes.toPlainText()
    assert str(zinc.state.data.file().models[0]) == "spherical(135000, 900)"
    enter(zinc.lags.lag_size.number, 0.01)
    settle(zinc)
    assert "No pairs" in zinc.notes.toPlainText() and not zinc.canvas.grab().isNull()
    zinc.method.setCurrentIndex(1)
    zinc.fit_button.click()
    settle(zinc)
    assert "a fit needs three" in zinc.notes.toPlainText()


def test_scores_that_arrive_do_not_wipe_what_is_being_typed(zinc):
    enter(zinc.text, TYPED)
    number = zinc.model.knobs["range"].number
    number.selectAll()
    QTest.keyClicks(number, "7")
    settle(zinc)
    QTest.keyClicks(number, "50")
    QTest.keyClick(number, Qt.Key.Key_Return)
    assert model(zinc).range == 750


def test_dragging(zinc):
    enter(zinc.text, TYPED)
    canvas = zinc.canvas
    chart = canvas.scene.chart((canvas.width(), canvas.height()))

    def at(distance, gamma):
        return QPointF(*map(float, chart.place(distance, gamma)))

    drag(canvas, at(900, 160000), at(600, 120000))
    assert (model(zinc).nugget, model(zinc).sill, model(zinc).range) == pytest.approx(
        (25000, 120000, 600), rel=0.01
    )
    drag(canvas, at(0, 25000), at(0, 50000))
    assert (model(zinc).nugget, model(zinc).sill) == pytest.approx((50000, 120000), rel=0.02)
    drag(canvas, at(300, model(zinc).gamma(300)), at(500, 140000))
    assert model(zinc).gamma(500) == pytest.approx(140000, rel=0.02)
    before = model(zinc)
    drag(canvas, at(1400, 20000), at(100, 100000))
    assert model(zinc) == before


def test_fitting_again_equals_gstat(zinc):
    enter(zinc.text, "spherical(1, 1)")
    enter(zinc.lags.lag_size.number, 99.992)
    zinc.method.setCurrentIndex(1)
    zinc.fit_button.click()
    settle(zinc)
    (wanted,) = table("reference/meuse_fit.csv")
    assert {name: getattr(model(zinc), name.lower()) for name in wanted} == pytest.approx(
        {name: float(value) for name, value in wanted.items()}, rel=0.005
    )


@pytest.mark.parametrize(
    ("field", "variable", "tool"),
    [("zinc", 1, "indicatorkriging"), ("soil", 2, "categoricalkriging")],
)
def test_each_cut_off_and_class_has_its_model(window, tmp_path, field, variable, tool):
    choose(window, shipped(), field, variable)
    with_file(window.save_button.click, tmp_path / "automatic.json")
    made = run("fitvariogram", INPUT=shipped(), FIELD=field, VARIABLE=variable, OUTPUT=TEMPORARY)
    automatic = ModelFile.read(made["OUTPUT"])
    assert ModelFile.read(tmp_path / "automatic.json") == automatic
    for row in (0, 2):
        window.samples.variable.setCurrentIndex(row)
        settle(window)
        assert model(window) == automatic.models[row]
        enter(window.text, f"nugget(0.01) + spherical(0.2, {300 + row})")
    with_file(window.save_button.click, tmp_path / "own.json")
    own = ModelFile.read(tmp_path / "own.json")
    assert [one.range for one in own.models[:3]] == [
        300,
        automatic.models[1].range,
        302,
    ] and not own.fitted
    usual = {"INPUT": shipped(), "FIELD": field, **COARSE}
    assert run(tool, MODEL=tmp_path / "own.json", **usual)["VARIOGRAM"] == "; ".join(
        map(str, own.models)
    )

    choose(window, window.samples.layer.currentLayer(), field, 0 if variable == 1 else 1)
    with_file(window.open_button.click, tmp_path / "own.json")
    settle(window)
    assert window.samples.options["VARIABLE"].currentIndex() == variable
    assert window.state.data.models == list(own.models)


def test_files_of_every_version_open_and_others_cost_nothing(zinc, tmp_path):
    enter(zinc.text, TYPED)
    (tmp_path / "other.json").write_text('{"type": "FeatureCollection"}')
    (tmp_path / "feet.json").write_text(
        ModelFile("values", (parse_variogram("nugget(1)"),), units="ft").to_json()
    )
    for name, words in (("other", "not a usable"), ("feet", "other units")):
        with_file(zinc.open_button.click, tmp_path / f"{name}.json")
        settle(zinc)
        assert words in zinc.notes.toPlainText() and zinc.text.text() == TYPED
    for path in sorted((DATA / "stored").glob("model_v*.json")):
        with_file(zinc.open_button.click, path)
        settle(zinc)
        assert zinc.state.data.models == list(ModelFile.read(path).models), zinc.notes.toPlainText()


def test_a_look_at_another_field_loses_no_work(zinc):
    enter(zinc.text, TYPED)
    enter(zinc.lags.lag_size.number, 60)
    enter(zinc.samples.options["NODATA_VALUE"], -9999)
    for field in ("lead", "copper", "zinc"):
        zinc.samples.field.setField(field)
        if field == "copper":
            settle(zinc)
            assert zinc.canvas.scene.title == "copper"
    settle(zinc)
    assert (zinc.text.text(), zinc.lags.lag_size.value) == (TYPED, 60)


def test_a_changed_layer_is_flagged_and_read_again(window):
    samples = layer(surface_rows())
    choose(window, samples, "z")
    before = model(window)
    assert not window.reread_button.isVisible()
    samples.startEditing()
    for feature in samples.getFeatures():
        samples.changeAttributeValue(feature.id(), 0, 10 * feature[0])
    assert window.reread_button.isVisible()
    window.reread_button.click()
    settle(window)
    assert (
        model(window).sill == pytest.approx(100 * before.sill, rel=1e-3)
        and not window.reread_button.isVisible()
    )
    samples.rollBack()
    window.reread_button.click()
    settle(window)
    samples.setSubsetString("z > 9")
    assert window.reread_button.isVisible()


def test_scores_are_those_of_the_samples_as_they_were_last_read(window):
    samples = layer(surface_rows())
    choose(window, samples, "z")
    enter(window.text, "nugget(0.1) + spherical(1, 40)")
    settle(window)
    before = scores(window, USER_ROW)["RMSE"]
    samples.startEditing()
    for feature in samples.getFeatures():
        samples.changeAttributeValue(feature.id(), 0, 10 * feature[0])
    window.reread_button.click()
    settle(window)
    assert model(window).range == 40 and scores(window, USER_ROW)["RMSE"] == pytest.approx(
        10 * before, rel=5e-3
    )
    samples.rollBack()


def test_untidy_samples_get_the_tools_messages_and_options(window):
    rows = [(x, y, "<8" if z < 8.8 else str(z)) for x, y, z in surface_rows()]
    choose(window, layer(rows, "z:string"), "z")
    assert "Values below a detection limit” (CENSORED)" in window.notes.toPlainText()
    assert not window.save_button.isEnabled()
    window.samples.options["CENSORED"].setCurrentIndex(2)
    window.samples.options["TRANSFORM"].setCurrentIndex(1)
    settle(window)
    assert (
        window.text.text()
        == run(
            "fitvariogram", **{**window.state.data.parameters, "INPUT": layer(rows, "z:string")}
        )["VARIOGRAM"]
    )
    assert (
        window.canvas.scene.title == "ln(z)"
        and "replaced by the limit" in window.notes.toPlainText()
    )


def test_figures_are_exported_and_users_text_stays_text(window, tmp_path):
    rows = [(x, y, "=1<b>&" if z > 10 else "low") for x, y, z in surface_rows()]
    choose(window, layer(rows, "z:string"), "z", 2)
    window.samples.variable.setCurrentIndex(0)
    settle(window)
    for action in window.export_button.menu().actions():
        with_file(action.trigger, tmp_path / "out")
    assert "=1&lt;b&gt;&amp;" in (tmp_path / "out.svg").read_text(encoding="utf-8")
    assert "\n'=1<b>&," in (tmp_path / "out.csv").read_text(encoding="utf-8")
    picture, scene = QImage(str(tmp_path / "out.png")), window.canvas.scene
    distance = 0.3 * scene.plot.longest
    x, y = scene.chart((picture.width() // 3, picture.height() // 3)).place(
        distance, scene.model.gamma(distance)
    )
    assert picture.pixelColor(round(3 * x), round(3 * y)) == QColor("#d55e00")


def test_the_samples_own_file_is_never_overwritten(window, tmp_path):
    content = (DATA / "meuse.csv").read_bytes()
    (tmp_path / "sheet.csv").write_bytes(content)
    choose(window, QgsVectorLayer(str(tmp_path / "sheet.csv"), "sheet"), "zinc")
    with_file(window.export_button.menu().actions()[2].trigger, tmp_path / "sheet.csv")
    assert "is the layer sheet" in window.notes.toPlainText()
    assert (tmp_path / "sheet.csv").read_bytes() == content


def test_a_removed_layer_leaves_the_model(zinc, tmp_path):
    QgsProject.instance().addMapLayer(layer(surface_rows(), "zinc:double"))
    enter(zinc.text, TYPED)
    QgsProject.instance().removeMapLayer(zinc.samples.layer.currentLayer())
    settle(zinc)
    assert "was removed" in zinc.notes.toPlainText() and not zinc.map_button.isEnabled()
    with_file(zinc.save_button.click, tmp_path / "kept.json")
    typed, kept = ({"VARIOGRAM": TYPED}, {"MODEL": tmp_path / "kept.json"})
    maps = [
        band(run("kriging", INPUT=shipped(), FIELD="zinc", **COARSE, **one)["OUTPUT"])
        for one in (typed, kept)
    ]
    np.testing.assert_array_equal(*maps)


@pytest.mark.parametrize("milliseconds", [0, 2, 30, 150])
def test_a_layer_may_go_while_it_is_read(window, milliseconds):
    window.samples.layer.setLayer(QgsProject.instance().addMapLayer(layer(surface_rows(8000))))
    window.samples.field.setField("z")
    time.sleep(milliseconds / 1000)
    QgsProject.instance().clear()
    settle(window)
    assert window.canvas.scene is None and not window.save_button.isEnabled()


def test_stale_work_is_cancelled_and_never_delivered(window):
    background, delivered, started, threads = Background(window), [], threading.Event(), []

    def endless(feedback):
        threads.append(threading.current_thread())
        started.set()
        while not feedback.isCanceled():
            time.sleep(0.001)
        return "stale"

    background.start("score", endless, delivered.append)
    assert started.wait(60)
    background.start("score", lambda _: "fresh", delivered.append)
    until(lambda: not background.busy)
    background.shut_down()
    assert delivered == ["fresh"] and threads != [threading.main_thread()]


def test_it_says_how_a_model_predicts_and_cuts_no_score_short(window):
    choose(window, shipped(), "zinc")
    assert window.verdict.text() == "This is the automatic fit."
    enter(window.text, "nugget(90000) + spherical(50000, 900)")
    settle(window)
    loss = scores(window, USER_ROW)["RMSE"] / scores(window, AUTOMATIC_ROW)["RMSE"] - 1
    assert (
        f"worse than the automatic one: its errors are {loss:.0%} larger. Its error bars are too wide."
        in window.verdict.text()
    )
    window.resize(700, 600)
    QApplication.processEvents()
    table = window.scores
    assert all(table.columnWidth(one) >= table.sizeHintForColumn(one) for one in range(len(KEYS)))


def test_a_large_survey_first_shows_some_pairs_and_then_all(window):
    pairs = []
    window.state.changed.connect(
        lambda: window.state.scene and pairs.append(window.state.scene.plot.lags.pairs.sum())
    )
    choose(window, layer(surface_rows(2500)), "z")
    whole = measure(
        window.state.data.study.locations,
        window.state.data.study.values,
        LagSettings(),
        Notes(),
        directional=False,
    )
    assert pairs[0] < pairs[-1] == whole.overall.pairs.sum()
