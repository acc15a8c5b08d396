<?xml version='1.0' encoding='utf-8'?>
<TS version="2.1" language="pt_BR">
  <context>
    <name>IndiKrig</name>
    <message>
      <source>Make maps</source>
      <translation>Fazer mapas</translation>
    </message>
    <message>
      <source>Check and plan samples</source>
      <translation>Conferir e planejar amostras</translation>
    </message>
    <message>
      <source>Draw zones and prescribe rates</source>
      <translation>Traçar zonas e prescrever doses</translation>
    </message>
    <message>
      <source>Assess risk</source>
      <translation>Avaliar o risco</translation>
    </message>
    <message>
      <source>Model and krige step by step</source>
      <translation>Modelar e krigar passo a passo</translation>
    </message>
    <message>
      <source>Cancelled. No output was written.</source>
      <translation>Cancelado. Nenhuma saída foi gravada.</translation>
    </message>
    <message>
      <source>The computer ran out of memory. Use fewer neighbours, cut-offs or cells.</source>
      <translation>O computador ficou sem memória. Use menos vizinhos, valores de corte ou células.</translation>
    </message>
    <message>
      <source>A file could not be read or written: {reason}. Check that the disk has room and that no other program holds the file.</source>
      <translation>Não foi possível ler ou gravar um arquivo: {reason}. Verifique se há espaço em disco e se nenhum outro programa está usando o arquivo.</translation>
    </message>
    <message>
      <source>Categorical kriging</source>
      <translation>Krigagem categórica</translation>
    </message>
    <message>
      <source>Maps classes, such as soil or rock types.
Choose the samples and a field of labels or codes. The tool works out each class's probability at each cell, and maps the most probable one.
Uncertainty is the chance that the mapped class is wrong, and is high along boundaries. Entropy is high where many classes compete.</source>
      <translation>Mapeia classes, como tipos de solo ou de rocha.
Escolha as amostras e um atributo com os nomes ou os códigos das classes. A ferramenta calcula a probabilidade de cada classe em cada célula e mapeia a mais provável.
A incerteza é a chance de a classe mapeada estar errada, e é alta nas transições. A entropia é alta onde muitas classes se confundem.</translation>
    </message>
    <message>
      <source>Variogram as text</source>
      <translation>Semivariograma em texto</translation>
    </message>
    <message>
      <source>Class</source>
      <translation>Classe</translation>
    </message>
    <message>
      <source>Labels are numbered from 1 in sorted order. Whole numbers keep their value.</source>
      <translation>Os rótulos são numerados a partir de 1, em ordem alfabética. Números inteiros mantêm o seu valor.</translation>
    </message>
    <message>
      <source>Classify distribution</source>
      <translation>Classificar distribuição</translation>
    </message>
    <message>
      <source>Maps the most probable of your intervals, such as low, medium and high.
Run Indicator kriging first, and choose its output Distribution. Two limits make three intervals. Uncertainty is the chance that the mapped interval is wrong.</source>
      <translation>Mapeia o mais provável dos seus intervalos, como baixo, médio e alto.
Execute antes a Krigagem por indicação e escolha a saída Distribuição. Dois limites formam três intervalos. A incerteza é a chance de o intervalo mapeado estar errado.</translation>
    </message>
    <message>
      <source>most probable interval</source>
      <translation>intervalo mais provável</translation>
    </message>
    <message>
      <source>Limits between the intervals</source>
      <translation>Limites entre os intervalos</translation>
    </message>
    <message>
      <source>Type ascending values, such as 200 500. The default is the distribution's cut-offs.</source>
      <translation>Digite valores crescentes, como 200 500. O padrão são os valores de corte da distribuição.</translation>
    </message>
    <message>
      <source>Most probable interval</source>
      <translation>Intervalo mais provável</translation>
    </message>
    <message>
      <source>The lowest is number 1. Each includes its upper limit.</source>
      <translation>O mais baixo é o número 1. Cada um inclui o seu limite superior.</translation>
    </message>
    <message>
      <source>Cokriging</source>
      <translation>Cokrigagem</translation>
    </message>
    <message>
      <source>Maps a field that has few samples with the help of related fields that have many.
For example, a conductivity sensor can fill the gaps between samples of clay. The variograms and cross-variograms are fitted for you, and Cross-validate shows whether the other fields help.
If the other variable is a raster, give it to Map samples or Kriging as a covariate.
To type a model for two fields, give three variograms with semicolons between them: that of the mapped field, the cross-variogram, and that of the other field.</source>
      <translation>Mapeia um atributo que tem poucas amostras com a ajuda de atributos relacionados que têm muitas.
Por exemplo, um sensor de condutividade pode preencher os vazios entre amostras de argila. Os semivariogramas diretos e cruzados são ajustados automaticamente, e a Validação cruzada mostra se os outros atributos ajudam.
Se a outra variável for um raster, use-a como covariável em Mapear amostras ou na Krigagem.
Para digitar um modelo de dois atributos, informe três semivariogramas separados por ponto e vírgula: o do atributo mapeado, o cruzado e o do outro atributo.</translation>
    </message>
    <message>
      <source>Cross-validate</source>
      <translation>Validação cruzada</translation>
    </message>
    <message>
      <source>Shows how far a map can be trusted, before you make it.
Each sample is hidden in turn and predicted from the others. The report compares the errors with those of simple methods, and checks that the error bars are honest.
Set the options as you will in the kriging tool.</source>
      <translation>Mostra até que ponto se pode confiar em um mapa, antes de fazê-lo.
Cada amostra é ocultada, uma de cada vez, e estimada pelas demais. O relatório compara os erros com os de métodos simples e verifica se as margens de erro se confirmam.
Defina as opções como fará depois na ferramenta de krigagem.</translation>
    </message>
    <message>
      <source>{field} has values below or over a limit, so it is tested by indicator kriging, as Map samples maps it.</source>
      <translation>{field} tem valores abaixo ou acima de um limite, e por isso o teste usa a krigagem por indicação, como faz Mapear amostras.</translation>
    </message>
    <message>
      <source>Leave one out</source>
      <translation>Uma por vez (leave-one-out)</translation>
    </message>
    <message>
      <source>K-fold</source>
      <translation>K partições (k-fold)</translation>
    </message>
    <message>
      <source>Spatial blocks</source>
      <translation>Blocos espaciais</translation>
    </message>
    <message>
      <source>Like the map</source>
      <translation>Como o mapa</translation>
    </message>
    <message>
      <source>Sites scored</source>
      <translation>Locais avaliados</translation>
    </message>
    <message>
      <source>Sites not predicted</source>
      <translation>Locais não estimados</translation>
    </message>
    <message>
      <source>Error bars hold (1), do not (-1), or too few samples to tell (0)</source>
      <translation>As margens de erro se confirmam (1), não se confirmam (-1) ou há poucas amostras para saber (0)</translation>
    </message>
    <message>
      <source>Recommended number of neighbours (empty for the default)</source>
      <translation>Número recomendado de vizinhos (vazio para o padrão)</translation>
    </message>
    <message>
      <source>RMSE of plain kriging, beside that of cokriging</source>
      <translation>RMSE da krigagem, para comparar com o da cokrigagem</translation>
    </message>
    <message>
      <source>No cell centre lies inside the mask. Check that MASK and EXTENT overlap, and that the cells are small enough.</source>
      <translation>Nenhum centro de célula fica dentro do contorno. Verifique se MASK e EXTENT se sobrepõem e se as células são pequenas o bastante.</translation>
    </message>
    <message>
      <source>validation</source>
      <translation>validação</translation>
    </message>
    <message>
      <source>Treat the field as</source>
      <translation>Tratar o atributo como</translation>
    </message>
    <message>
      <source>Choose indicators to test Map samples or Indicator kriging.</source>
      <translation>Escolha indicação para testar Mapear amostras ou a Krigagem por indicação.</translation>
    </message>
    <message>
      <source>Scheme</source>
      <translation>Esquema</translation>
    </message>
    <message>
      <source>It sets which samples are hidden together. For clustered samples choose Like the map, which predicts them from as far away as the map's cells are.</source>
      <translation>Define quais amostras são ocultadas juntas. Para amostras agrupadas, escolha Como o mapa, que as estima de tão longe quanto as células do mapa.</translation>
    </message>
    <message>
      <source>Number of folds</source>
      <translation>Número de partições</translation>
    </message>
    <message>
      <source>Every scheme but the first splits the samples into this many parts.</source>
      <translation>Todos os esquemas, exceto o primeiro, dividem as amostras neste número de partes.</translation>
    </message>
    <message>
      <source>Hold-out samples</source>
      <translation>Amostras de teste</translation>
    </message>
    <message>
      <source>These separate points replace the scheme, and take no part in the fit.</source>
      <translation>Estes pontos separados substituem o esquema e não participam do ajuste.</translation>
    </message>
    <message>
      <source>Field of the hold-out samples</source>
      <translation>Atributo das amostras de teste</translation>
    </message>
    <message>
      <source>The default is the field of the same name.</source>
      <translation>O padrão é o atributo de mesmo nome.</translation>
    </message>
    <message>
      <source>Numbers of neighbours to compare</source>
      <translation>Números de vizinhos a comparar</translation>
    </message>
    <message>
      <source>Type several, such as 4 8 16 32. The report scores each, and recommends one.</source>
      <translation>Digite vários, como 4 8 16 32. O relatório avalia cada um e faz uma recomendação.</translation>
    </message>
    <message>
      <source>Outline the area to map, so that the report can tell whether the scores hold there.</source>
      <translation>Delimite a área a mapear, para que o relatório diga se as métricas valem para ela.</translation>
    </message>
    <message>
      <source>Validated samples</source>
      <translation>Amostras validadas</translation>
    </message>
    <message>
      <source>Each place has its observed and its estimated value.</source>
      <translation>Cada local traz o valor observado e o estimado.</translation>
    </message>
    <message>
      <source>Validation report</source>
      <translation>Relatório de validação</translation>
    </message>
    <message>
      <source>Values, or indicators if there are non-detects</source>
      <translation>Valores, ou indicação se houver não detectados</translation>
    </message>
    <message>
      <source>Right</source>
      <translation>Acerto</translation>
    </message>
    <message>
      <source>Wrong</source>
      <translation>Erro</translation>
    </message>
    <message>
      <source>Fit variogram</source>
      <translation>Ajustar semivariograma</translation>
    </message>
    <message>
      <source>Measures how the differences between samples grow with distance, and fits the curve that kriging needs.
The mapping tools do this by themselves. Run this tool to see the fit in a report, to control it, or to save the model. A saved model must treat the field in the same way as the tool that will use it.
A model that you type is drawn, scored beside the fitted one, and saved. To move the curve by hand, open Plugins &gt; IndiKrig &gt; Variogram window.</source>
      <translation>Mede como as diferenças entre as amostras crescem com a distância, e ajusta a curva de que a krigagem precisa.
As ferramentas de mapeamento fazem isso sozinhas. Execute esta para ver o ajuste em um relatório, controlá-lo ou salvar o modelo. Um modelo salvo deve tratar o atributo do mesmo modo que a ferramenta que o usará.
Um modelo digitado é desenhado, avaliado ao lado do ajustado e salvo. Para ajustar a curva manualmente, abra Complementos &gt; IndiKrig &gt; Janela do semivariograma.</translation>
    </message>
    <message>
      <source>variogram map</source>
      <translation>mapa de semivariograma</translation>
    </message>
    <message>
      <source>Model of {name}: {model}</source>
      <translation>Modelo de {name}: {model}</translation>
    </message>
    <message>
      <source>Automatic</source>
      <translation>Automático</translation>
    </message>
    <message>
      <source>Spherical</source>
      <translation>Esférico</translation>
    </message>
    <message>
      <source>Exponential</source>
      <translation>Exponencial</translation>
    </message>
    <message>
      <source>Gaussian</source>
      <translation>Gaussiano</translation>
    </message>
    <message>
      <source>Hole effect</source>
      <translation>Efeito buraco (hole effect)</translation>
    </message>
    <message>
      <source>Matérn</source>
      <translation>Matérn</translation>
    </message>
    <message>
      <source>Linear</source>
      <translation>Linear</translation>
    </message>
    <message>
      <source>Power</source>
      <translation>Potência</translation>
    </message>
    <message>
      <source>Weights N/h²</source>
      <translation>Pesos N/h²</translation>
    </message>
    <message>
      <source>Weights N/γ²</source>
      <translation>Pesos N/γ²</translation>
    </message>
    <message>
      <source>Weights from each lag's standard deviation</source>
      <translation>Pesos pelo desvio padrão de cada lag</translation>
    </message>
    <message>
      <source>Unweighted</source>
      <translation>Sem ponderação</translation>
    </message>
    <message>
      <source>Cokriging takes no trend or covariates. Clear them, or clear SECONDARY_FIELDS.</source>
      <translation>A cokrigagem não aceita tendência nem covariáveis. Retire-as, ou limpe SECONDARY_FIELDS.</translation>
    </message>
    <message>
      <source>Cross-variograms are drawn over all directions, so DIRECTIONS is not used.</source>
      <translation>Os semivariogramas cruzados são traçados em todas as direções, por isso DIRECTIONS não é usado.</translation>
    </message>
    <message>
      <source>variogram</source>
      <translation>semivariograma</translation>
    </message>
    <message>
      <source>Shape</source>
      <translation>Forma</translation>
    </message>
    <message>
      <source>Automatic tries exponential, spherical and hole effect, and for values also Matérn and Gaussian.</source>
      <translation>O modo automático testa o exponencial, o esférico e o efeito buraco e, para valores, também o Matérn e o gaussiano.</translation>
    </message>
    <message>
      <source>Anisotropy</source>
      <translation>Anisotropia</translation>
    </message>
    <message>
      <source>It lets the range depend on direction. Automatic needs clear evidence, and ignores a harvester's stripes.</source>
      <translation>Permite que o alcance dependa da direção. O modo automático exige evidência clara e ignora as faixas deixadas por uma colhedora.</translation>
    </message>
    <message>
      <source>Lag size</source>
      <translation>Tamanho do lag</translation>
    </message>
    <message>
      <source>The width of each distance class, in layer units (metres for longitude and latitude).</source>
      <translation>A largura de cada classe de distância, nas unidades da camada (metros para longitude e latitude).</translation>
    </message>
    <message>
      <source>Number of lags</source>
      <translation>Número de lags</translation>
    </message>
    <message>
      <source>By default 15 lags reach a third of the diagonal of the samples' extent.</source>
      <translation>Por padrão, 15 lags cobrem um terço da diagonal da extensão das amostras.</translation>
    </message>
    <message>
      <source>Fitting method</source>
      <translation>Método de ajuste</translation>
    </message>
    <message>
      <source>Automatic and REML fit the samples themselves, whatever the lags. The others fit the experimental points by least squares.</source>
      <translation>O automático e o REML ajustam as próprias amostras, quaisquer que sejam os lags. Os demais ajustam os pontos experimentais por mínimos quadrados.</translation>
    </message>
    <message>
      <source>Number of structures</source>
      <translation>Número de estruturas</translation>
    </message>
    <message>
      <source>These are nested curves above the nugget. By default there is one, and an automatic fit may add another.</source>
      <translation>São curvas aninhadas acima do efeito pepita. Por padrão há uma, e um ajuste automático pode acrescentar outra.</translation>
    </message>
    <message>
      <source>Estimator</source>
      <translation>Estimador</translation>
    </message>
    <message>
      <source>Cressie-Hawkins is less affected by outliers.</source>
      <translation>Cressie-Hawkins é menos afetado por valores discrepantes.</translation>
    </message>
    <message>
      <source>Directions</source>
      <translation>Direções</translation>
    </message>
    <message>
      <source>Type degrees clockwise from north, such as 0 45 90 135. The table and the report show each direction.</source>
      <translation>Digite graus em sentido horário a partir do norte, como 0 45 90 135. A tabela e o relatório mostram cada direção.</translation>
    </message>
    <message>
      <source>Angle tolerance</source>
      <translation>Tolerância angular</translation>
    </message>
    <message>
      <source>A pair may lie this many degrees off a direction.</source>
      <translation>Um par pode se afastar de uma direção por até este número de graus.</translation>
    </message>
    <message>
      <source>Bandwidth</source>
      <translation>Largura de banda</translation>
    </message>
    <message>
      <source>A pair may lie this far off a direction's axis, in the units of the lags.</source>
      <translation>Um par pode se afastar do eixo de uma direção por até esta distância, nas unidades dos lags.</translation>
    </message>
    <message>
      <source>Variogram model file</source>
      <translation>Arquivo do modelo de semivariograma</translation>
    </message>
    <message>
      <source>A later run can use it instead of fitting a model.</source>
      <translation>Uma execução posterior pode usá-lo em vez de ajustar um modelo.</translation>
    </message>
    <message>
      <source>Variogram report</source>
      <translation>Relatório do semivariograma</translation>
    </message>
    <message>
      <source>Experimental variogram</source>
      <translation>Semivariograma experimental</translation>
    </message>
    <message>
      <source>A row for each lag: its distance, pairs, semivariance and the model's value.</source>
      <translation>Uma linha por lag: distância, pares, semivariância e o valor do modelo.</translation>
    </message>
    <message>
      <source>Variogram map</source>
      <translation>Mapa de semivariograma</translation>
    </message>
    <message>
      <source>The semivariance for each separation east and north, centred on zero.</source>
      <translation>A semivariância para cada separação a leste e a norte, centrada em zero.</translation>
    </message>
    <message>
      <source>Cut-offs</source>
      <translation>Valores de corte</translation>
    </message>
    <message>
      <source>Nugget</source>
      <translation>Efeito pepita</translation>
    </message>
    <message>
      <source>Sill</source>
      <translation>Patamar</translation>
    </message>
    <message>
      <source>Range</source>
      <translation>Alcance</translation>
    </message>
    <message>
      <source>None</source>
      <translation>Não usar</translation>
    </message>
    <message>
      <source>Fitted</source>
      <translation>Ajustada</translation>
    </message>
    <message>
      <source>"{text}" in {name} is read as {numbers}. If that is wrong, separate the numbers by spaces, and do not group their thousands.</source>
      <translation>"{text}" em {name} é lido como {numbers}. Se não for isso, separe os números por espaços e não use separador de milhar.</translation>
    </message>
    <message>
      <source>{name} must be at least {limit:g}, and is {value:g}.</source>
      <translation>{name} deve ser no mínimo {limit:g}, mas é {value:g}.</translation>
    </message>
    <message>
      <source>{name} must be at most {limit:g}, and is {value:g}.</source>
      <translation>{name} deve ser no máximo {limit:g}, mas é {value:g}.</translation>
    </message>
    <message>
      <source>{name} must be a whole number, and is {value:g}.</source>
      <translation>{name} deve ser um número inteiro, mas é {value:g}.</translation>
    </message>
    <message>
      <source>{name} takes the number of an option, and not "{text}": {options}.</source>
      <translation>{name} recebe o número de uma opção, e não "{text}": {options}.</translation>
    </message>
    <message>
      <source>{name} must be true or false, and not "{text}".</source>
      <translation>{name} deve ser true ou false, e não "{text}".</translation>
    </message>
    <message>
      <source>"{text}" in {name} is read as one number.</source>
      <translation>"{text}" em {name} é lido como um só número.</translation>
    </message>
    <message>
      <source>(folder of the manual in this language)</source>
      <translation>pt-BR</translation>
    </message>
    <message>
      <source>The others are further up.</source>
      <translation>Os demais estão mais acima no log.</translation>
    </message>
    <message>
      <source>Summary</source>
      <translation>Resumo</translation>
    </message>
    <message>
      <source>Warnings of this run: {count}</source>
      <translation>Avisos desta execução: {count}</translation>
    </message>
    <message>
      <source>Indicator kriging</source>
      <translation>Krigagem por indicação</translation>
    </message>
    <message>
      <source>Maps the risk of passing a limit, with error bars that follow the data.
The bars are wide where nearby samples disagree, and narrow where they agree. At each cell the tool works out the chance of staying below each of several cut-offs, and so the whole range of likely values. It suits skewed data, outliers and many zeros.
Keep the output Distribution to answer further questions later. With polygons as target sites, every result refers to the polygon's mean.</source>
      <translation>Mapeia o risco de exceder um limiar, com margens de erro que acompanham os dados.
As margens são largas onde as amostras próximas divergem e estreitas onde concordam. Em cada célula, a ferramenta calcula a probabilidade de ficar abaixo de cada um de vários valores de corte e, com isso, toda a faixa de valores prováveis. É indicada para dados assimétricos, valores discrepantes e muitos zeros.
Guarde a saída Distribuição para outras consultas. Se os locais a estimar forem polígonos, cada resultado refere-se à média do polígono. O método também é chamado de krigagem indicatriz ou indicadora.</translation>
    </message>
    <message>
      <source>Estimate</source>
      <translation>Estimativa</translation>
    </message>
    <message>
      <source>The expected value, in the field's units.</source>
      <translation>O valor esperado, nas unidades do atributo.</translation>
    </message>
    <message>
      <source>Interquartile range</source>
      <translation>Intervalo interquartil</translation>
    </message>
    <message>
      <source>The width of the middle half of the likely values.</source>
      <translation>A largura da metade central dos valores prováveis.</translation>
    </message>
    <message>
      <source>Variance</source>
      <translation>Variância</translation>
    </message>
    <message>
      <source>The expected squared error, in the field's units squared.</source>
      <translation>O erro quadrático esperado, nas unidades do atributo ao quadrado.</translation>
    </message>
    <message>
      <source>Median</source>
      <translation>Mediana</translation>
    </message>
    <message>
      <source>An estimate that outliers barely move.</source>
      <translation>Uma estimativa pouco afetada por valores discrepantes.</translation>
    </message>
    <message>
      <source>Quantiles</source>
      <translation>Quantis</translation>
    </message>
    <message>
      <source>It has a band for each level.</source>
      <translation>Tem uma banda para cada nível.</translation>
    </message>
    <message>
      <source>Distribution</source>
      <translation>Distribuição</translation>
    </message>
    <message>
      <source>Query distribution and Classify distribution read this GeoTIFF. Its first bands hold the probability up to each cut-off.</source>
      <translation>Consultar distribuição e Classificar distribuição leem este GeoTIFF. As primeiras bandas trazem a probabilidade até cada valor de corte.</translation>
    </message>
    <message>
      <source>Table of the maps</source>
      <translation>Tabela dos mapas</translation>
    </message>
    <message>
      <source>Area of each class</source>
      <translation>Área de cada classe</translation>
    </message>
    <message>
      <source>Maps of {names}</source>
      <translation>Mapas de {names}</translation>
    </message>
    <message>
      <source>Without a CRS the hectares of OUTPUT_AREAS are unknown. Give INPUT_CRS.</source>
      <translation>Sem um SRC, não se sabem os hectares de OUTPUT_AREAS. Informe INPUT_CRS.</translation>
    </message>
    <message>
      <source>Plots</source>
      <translation>Talhões</translation>
    </message>
    <message>
      <source>samples</source>
      <translation>amostras</translation>
    </message>
    <message>
      <source>CELL_SIZE is too small for so large a field. Give the width of the implement, in metres.</source>
      <translation>CELL_SIZE é pequeno demais para um talhão tão grande. Informe a largura do implemento, em metros.</translation>
    </message>
    <message>
      <source>No cell gets a rate. Check that MASK lies on the maps, and that FORMULA does not divide by zero.</source>
      <translation>Nenhuma célula recebe dose. Confira se MASK fica sobre os mapas e se FORMULA não divide por zero.</translation>
    </message>
    <message>
      <source>CELL_SIZE is larger than the field. It is in metres.</source>
      <translation>CELL_SIZE é maior que o talhão. Informe o valor em metros.</translation>
    </message>
    <message>
      <source>No need is known in these plots, so they get no prescription: {names}.</source>
      <translation>Não se conhece a necessidade destes talhões, que ficam sem prescrição: {names}.</translation>
    </message>
    <message>
      <source>There are {count} polygons with {vertices} vertices, which a terminal may refuse. Raise CELL_SIZE, MIN_AREA or RATE_STEP.</source>
      <translation>Há {count} polígonos com {vertices} vértices, o que um monitor pode recusar. Aumente CELL_SIZE, MIN_AREA ou RATE_STEP.</translation>
    </message>
    <message>
      <source>The values are taken as water levels, which are exact, so the map passes through the samples. To smooth them, use Kriging.</source>
      <translation>Os valores são tratados como níveis d'água, que são exatos, por isso o mapa passa pelas amostras. Para suavizá-los, use a Krigagem.</translation>
    </message>
    <message>
      <source>The samples that differ most from the edge show where the values level off, so the map does not pass {value}. {name} overrides that.</source>
      <translation>As amostras que mais diferem da borda mostram onde os valores se estabilizam, por isso o mapa não passa de {value}. {name} substitui esse limite.</translation>
    </message>
    <message>
      <source>Simple kriging has one mean for the whole farm, and MASK_FIELD gives each plot its own. Choose ordinary kriging in KRIGING_TYPE, or clear MASK_FIELD.</source>
      <translation>A krigagem simples usa uma só média para a fazenda toda, e MASK_FIELD dá a cada talhão a sua. Escolha a krigagem ordinária em KRIGING_TYPE, ou limpe MASK_FIELD.</translation>
    </message>
    <message>
      <source>THROUGH_SAMPLES is not used, because the model is given. Clear it, or its nugget.</source>
      <translation>THROUGH_SAMPLES não é usado, porque o modelo foi informado. Retire o modelo, ou o efeito pepita dele.</translation>
    </message>
    <message>
      <source>{name} is taken as a share, and so stays within {whole}. MAX_VALUE overrides that.</source>
      <translation>O atributo {name} é tratado como uma proporção, e por isso não passa de {whole}. MAX_VALUE muda isso.</translation>
    </message>
    <message>
      <source>There are no arrows, for the map is flat or too narrow.</source>
      <translation>Não há setas, pois o mapa é plano ou estreito demais.</translation>
    </message>
    <message>
      <source>flow</source>
      <translation>fluxo</translation>
    </message>
    <message>
      <source>Values</source>
      <translation>Valores</translation>
    </message>
    <message>
      <source>Indicators at cut-offs</source>
      <translation>Indicação nos valores de corte</translation>
    </message>
    <message>
      <source>Categories</source>
      <translation>Categorias</translation>
    </message>
    <message>
      <source>The model file was fitted at the cut-offs {cutoffs}. Clear CUTOFFS and CUTOFF_COUNT, or fit it again at yours.</source>
      <translation>O arquivo de modelo foi ajustado nos valores de corte {cutoffs}. Limpe CUTOFFS e CUTOFF_COUNT, ou ajuste-o de novo nos seus valores de corte.</translation>
    </message>
    <message>
      <source>This approach takes only the cut-offs from the model file, and fits the normal scores itself.</source>
      <translation>Esta abordagem usa apenas os valores de corte do arquivo de modelo, e ajusta por conta própria os escores normais.</translation>
    </message>
    <message>
      <source>The model file is of the wrong kind: it was fitted as "{has}", and this run needs "{needs}". Fit it again as that.</source>
      <translation>O arquivo de modelo é do tipo errado: foi ajustado como "{has}", e esta execução precisa de "{needs}". Ajuste-o de novo com essa opção.</translation>
    </message>
    <message>
      <source>The model file's distances are in other units ({has}) than this layer's ({needs}). Fit it to this layer, or reproject the layer.</source>
      <translation>As distâncias do arquivo de modelo estão em unidades ({has}) diferentes das desta camada ({needs}). Ajuste-o a esta camada, ou reprojete a camada.</translation>
    </message>
    <message>
      <source>The model file and this run differ in TRANSFORM: one is of the logarithms. Choose the same in both.</source>
      <translation>O arquivo de modelo e esta execução diferem em TRANSFORM: um deles usa logaritmos. Escolha o mesmo nos dois.</translation>
    </message>
    <message>
      <source>The model file was fitted with another TREND or other COVARIATES than this run has, so the variances may be wrong.</source>
      <translation>O arquivo de modelo foi ajustado com outra TREND ou outras COVARIATES, por isso as variâncias podem estar erradas.</translation>
    </message>
    <message>
      <source>Only one of the model file and this run has BARRIERS, so the model may not suit. Give the same to both.</source>
      <translation>O arquivo de modelo e esta execução diferem no uso de BARRIERS, por isso o modelo pode não servir. Use as mesmas barreiras nos dois.</translation>
    </message>
    <message>
      <source>The model file was fitted to the field {has}, and is used for {needs}. Check that their units agree.</source>
      <translation>O arquivo de modelo foi ajustado ao atributo {has} e está sendo usado para {needs}. Verifique se as unidades coincidem.</translation>
    </message>
    <message>
      <source>The model's range, {range}, is far shorter than the spacing of the samples. Check its units: they must be the layer's, or metres for longitude and latitude.</source>
      <translation>O alcance do modelo, {range}, é muito menor que o espaçamento das amostras. Verifique as unidades: devem ser as da camada, ou metros para longitude e latitude.</translation>
    </message>
    <message>
      <source>The cells measure {size}, in {crs}.</source>
      <translation>As células medem {size}, em {crs}.</translation>
    </message>
    <message>
      <source>The cells measure {size} map units.</source>
      <translation>As células medem {size} unidades do mapa.</translation>
    </message>
    <message>
      <source>The layers are {names}.</source>
      <translation>As camadas são {names}.</translation>
    </message>
    <message>
      <source>Each holds its mean, by block kriging.</source>
      <translation>Cada uma traz o seu valor médio, por krigagem em blocos.</translation>
    </message>
    <message>
      <source>It needs depths or heights, the outline in MASK, and EDGE_VALUE.</source>
      <translation>São necessárias profundidades ou cotas, o contorno em MASK e EDGE_VALUE.</translation>
    </message>
    <message>
      <source>The samples have no CRS, so the size of a cell is unknown.</source>
      <translation>As amostras não têm SRC, e por isso o tamanho de uma célula é desconhecido.</translation>
    </message>
    <message>
      <source>The values are in {unit}, which is no length.</source>
      <translation>Os valores estão em {unit}, que não é unidade de comprimento.</translation>
    </message>
    <message>
      <source>The values are taken as metres.</source>
      <translation>Os valores são tratados como metros.</translation>
    </message>
    <message>
      <source>area and volume</source>
      <translation>área e volume</translation>
    </message>
    <message>
      <source>{made} of {asked} [map was|maps were] made.</source>
      <translation>[Foi feito|Foram feitos] {made} de {asked} [mapa|mapas].</translation>
    </message>
    <message>
      <source>{names} are parts that sum to {total}, so their maps are made to add up too.</source>
      <translation>{names} são partes que somam {total}, e por isso seus mapas são ajustados para somar o mesmo.</translation>
    </message>
    <message>
      <source>Choose the fields to map in FIELDS, and give OUTPUT.</source>
      <translation>Escolha os atributos a mapear em FIELDS e informe OUTPUT.</translation>
    </message>
    <message>
      <source>It needs MASK_FIELD.</source>
      <translation>É preciso informar MASK_FIELD.</translation>
    </message>
    <message>
      <source>variance</source>
      <translation>variância</translation>
    </message>
    <message>
      <source>interquartile range</source>
      <translation>intervalo interquartil</translation>
    </message>
    <message>
      <source>estimate</source>
      <translation>estimativa</translation>
    </message>
    <message>
      <source>The estimates were adjusted so that the parts of a whole add up.</source>
      <translation>As estimativas foram ajustadas para que as partes de um todo somem o total.</translation>
    </message>
    <message>
      <source>No field could be mapped.</source>
      <translation>Nenhum atributo pôde ser mapeado.</translation>
    </message>
    <message>
      <source>Not mapped. {problem}</source>
      <translation>Não mapeado. {problem}</translation>
    </message>
    <message>
      <source>{field} was estimated from {count} samples.</source>
      <translation>O atributo {field} foi estimado a partir de {count} amostras.</translation>
    </message>
    <message>
      <source>Map of {field}</source>
      <translation>Mapa de {field}</translation>
    </message>
    <message>
      <source>CONTOUR_LEVELS is not used, because the output OUTPUT_CONTOURS is not made.</source>
      <translation>CONTOUR_LEVELS não é usado, porque a saída OUTPUT_CONTOURS não é gerada.</translation>
    </message>
    <message>
      <source>The probability above a limit is read from that distribution.</source>
      <translation>A probabilidade acima de um limiar é lida nessa distribuição.</translation>
    </message>
    <message>
      <source>sites</source>
      <translation>locais</translation>
    </message>
    <message>
      <source>If they are exact, as water levels are, tick THROUGH_SAMPLES.</source>
      <translation>Se as medidas forem exatas, como níveis d'água, marque THROUGH_SAMPLES.</translation>
    </message>
    <message>
      <source>Smaller cells would bring it closer.</source>
      <translation>Com células menores, o mapa ficaria mais próximo das amostras.</translation>
    </message>
    <message>
      <source>OUTPUT_SITES needs the sites to predict at. Give them as TARGETS.</source>
      <translation>OUTPUT_SITES precisa dos locais a estimar. Informe-os em TARGETS.</translation>
    </message>
    <message>
      <source>TARGETS is not used, because the output OUTPUT_SITES is not asked for.</source>
      <translation>TARGETS não é usado, pois a saída OUTPUT_SITES não foi pedida.</translation>
    </message>
    <message>
      <source>distribution</source>
      <translation>distribuição</translation>
    </message>
    <message>
      <source>class</source>
      <translation>classe</translation>
    </message>
    <message>
      <source>entropy</source>
      <translation>entropia</translation>
    </message>
    <message>
      <source>Directions have no levels.</source>
      <translation>Direções não têm níveis.</translation>
    </message>
    <message>
      <source>direction</source>
      <translation>direção</translation>
    </message>
    <message>
      <source>THRESHOLDS is not used, because the output OUTPUT_EXCEEDANCE is not asked for.</source>
      <translation>THRESHOLDS não é usado, pois a saída OUTPUT_EXCEEDANCE não foi pedida.</translation>
    </message>
    <message>
      <source>There is no risk map, because THRESHOLDS is empty.</source>
      <translation>Não há mapa de risco, pois THRESHOLDS está em branco.</translation>
    </message>
    <message>
      <source>The probability of exceeding needs a limit. Type one or more in THRESHOLDS.</source>
      <translation>A probabilidade de exceder precisa de um limiar. Digite um ou mais em THRESHOLDS.</translation>
    </message>
    <message>
      <source>LEGENDS has no row for {names}. Its rows are: {rows}.</source>
      <translation>LEGENDS não tem linha para {names}. Suas linhas são: {rows}.</translation>
    </message>
    <message>
      <source>That makes {count} maps, and a run takes from 1 to {limit}. Check that GROUP_BY holds a date or a label.</source>
      <translation>Isso dá {count} mapas, e uma execução aceita de 1 a {limit}. Confira se GROUP_BY contém uma data ou um rótulo.</translation>
    </message>
    <message>
      <source>Correct its column field, or clear it.</source>
      <translation>Corrija a coluna “atributo” dessa tabela, ou não a use.</translation>
    </message>
    <message>
      <source>median</source>
      <translation>mediana</translation>
    </message>
    <message>
      <source>The median is a temporary layer. To keep it, give OUTPUT_MEDIAN.</source>
      <translation>A mediana é uma camada temporária. Para guardá-la, informe OUTPUT_MEDIAN.</translation>
    </message>
    <message>
      <source>The formula does not use {names}. Check it, and the list of maps.</source>
      <translation>A fórmula não usa {names}. Confira a fórmula e a lista de mapas.</translation>
    </message>
    <message>
      <source>a map is empty there</source>
      <translation>um mapa está vazio ali</translation>
    </message>
    <message>
      <source>the formula divides by zero there, or has no result</source>
      <translation>a fórmula divide por zero ali, ou não tem resultado</translation>
    </message>
    <message>
      <source>On {share:.1%} of the land the formula gives less than zero, so the rate is 0.</source>
      <translation>Em {share:.1%} da área a fórmula dá menos que zero, e a dose é 0.</translation>
    </message>
    <message>
      <source>{count} [cell|cells] of the maps, with {area} ha, [gives|give] no rate, because {reason}.</source>
      <translation>{count} [célula|células] dos mapas, com {area} ha, não [gera|geram] dose, porque {reason}.</translation>
    </message>
    <message>
      <source>{share:.0%} of MASK lies beyond the maps, and gets no rate.</source>
      <translation>{share:.0%} de MASK fica fora dos mapas e não recebe dose.</translation>
    </message>
    <message>
      <source>By that formula, {needing} of the {count} samples need some.</source>
      <translation>Por essa fórmula, há necessidade em {needing} das {count} amostras.</translation>
    </message>
    <message>
      <source>The samples have no CRS, so a controller could not find the field. Give it in INPUT_CRS.</source>
      <translation>As amostras não têm SRC, e o controlador não acharia o talhão. Informe-o em INPUT_CRS.</translation>
    </message>
    <message>
      <source>Their needs were kriged, and each place gets the rate that is enough with a chance of {chance:.0%}.</source>
      <translation>As necessidades foram krigadas, e cada ponto recebe a dose que tem {chance:.0%} de chance de ser suficiente.</translation>
    </message>
    <message>
      <source>Their needs were kriged, and each place gets the need to be expected there, which allows for poor spots between the samples.</source>
      <translation>As necessidades foram krigadas, e cada ponto recebe a necessidade esperada ali, o que leva em conta as manchas pobres entre as amostras.</translation>
    </message>
    <message>
      <source>They are too few or too alike to vary the rate within a plot.</source>
      <translation>Elas são poucas ou parecidas demais para variar a dose dentro de um talhão.</translation>
    </message>
    <message>
      <source>A place gets nothing if it probably needs none, and if less than half the lowest rate is expected.</source>
      <translation>Um ponto não recebe nada se provavelmente não precisa, e se a necessidade esperada não chega à metade da dose mínima.</translation>
    </message>
    <message>
      <source>Prescription in {unit}</source>
      <translation>Prescrição em {unit}</translation>
    </message>
    <message>
      <source>List to buy</source>
      <translation>Lista de compras</translation>
    </message>
    <message>
      <source>rates</source>
      <translation>doses</translation>
    </message>
    <message>
      <source>"{number}" in FORMULA is read as a decimal. Write thousands without a mark.</source>
      <translation>"{number}" em FORMULA é lido como decimal. Escreva os milhares sem separador.</translation>
    </message>
    <message>
      <source>No rate known</source>
      <translation>Dose desconhecida</translation>
    </message>
    <message>
      <source>prescription</source>
      <translation>prescrição</translation>
    </message>
    <message>
      <source>SECTIONS takes from 1 to {limit} lines, and has {count}. Check the layer and its selection.</source>
      <translation>SECTIONS aceita de 1 a {limit} linhas, e tem {count}. Confira a camada e a seleção.</translation>
    </message>
    <message>
      <source>These lines of SECTIONS pass no hole: {names}. Move them, or check their CRS.</source>
      <translation>Estas linhas de SECTIONS não passam por nenhum furo: {names}. Mova-as ou confira o SRC delas.</translation>
    </message>
    <message>
      <source>These lines of SECTIONS lie outside the mapped area, and are not drawn: {names}.</source>
      <translation>Estas linhas de SECTIONS ficam fora da área mapeada e não são desenhadas: {names}.</translation>
    </message>
    <message>
      <source>{name} is not a distribution raster. Use the output Distribution (OUTPUT_CCDF) of Indicator kriging.</source>
      <translation>{name} não é um raster de distribuição. Use a saída Distribuição (OUTPUT_CCDF) da Krigagem por indicação.</translation>
    </message>
    <message>
      <source>{name} has {bands} [band|bands], and should have {count}. Use the distribution raster with all its bands.</source>
      <translation>{name} tem {bands} [banda|bandas] e deveria ter {count}. Use o raster de distribuição com todas as bandas.</translation>
    </message>
    <message>
      <source>The bands of {name} are no longer cumulative probabilities. Resample it only by nearest neighbour or bilinearly.</source>
      <translation>As bandas de {name} não são mais probabilidades acumuladas. Reamostre-o apenas por vizinho mais próximo ou de forma bilinear.</translation>
    </message>
    <message>
      <source>change from {first} to {last}</source>
      <translation>mudança de {first} a {last}</translation>
    </message>
    <message>
      <source>chance of a rise from {first} to {last}</source>
      <translation>probabilidade de aumento de {first} a {last}</translation>
    </message>
    <message>
      <source>A change needs two dates. Give both in DATES, or clear it.</source>
      <translation>Uma mudança exige duas datas. Informe as duas em DATES, ou deixe-o vazio.</translation>
    </message>
    <message>
      <source>OUTPUT_NETWORK ranks at most {limit} sites, and there are {count}. Keep a part of them by FILTER, or skip that output.</source>
      <translation>OUTPUT_NETWORK ordena no máximo {limit} locais, e há {count}. Escolha parte deles com FILTER, ou desmarque essa saída.</translation>
    </message>
    <message>
      <source>All samples have the same value. Skip the output {name}.</source>
      <translation>Todas as amostras têm o mesmo valor. Desmarque a saída {name}.</translation>
    </message>
    <message>
      <source>{name} needs a Gaussian model with a sill. Clear MODEL and VARIOGRAM, or skip that output.</source>
      <translation>{name} exige um modelo gaussiano com patamar. Deixe MODEL e VARIOGRAM vazios, ou desmarque essa saída.</translation>
    </message>
    <message>
      <source>through time</source>
      <translation>ao longo do tempo</translation>
    </message>
    <message>
      <source>sites that could go</source>
      <translation>locais dispensáveis</translation>
    </message>
    <message>
      <source>The samples come from {sites} sites and {count} [round|rounds], from {first} to {last}, and all dates were kriged together.</source>
      <translation>As amostras vêm de {sites} locais e {count} [campanha|campanhas], de {first} a {last}, e todas as datas foram krigadas em conjunto.</translation>
    </message>
    <message>
      <source>The model has no range in time, so the map is the same on every date. Add time= to the structures that change, or clear the model.</source>
      <translation>O modelo não tem alcance no tempo, por isso o mapa é igual em todas as datas. Acrescente time= às estruturas que mudam, ou limpe o modelo.</translation>
    </message>
    <message>
      <source>sampled sites</source>
      <translation>locais amostrados</translation>
    </message>
    <message>
      <source>{field} (residuals)</source>
      <translation>resíduos de {field}</translation>
    </message>
    <message>
      <source>DENSITY is not used. For tonnes, ask for OUTPUT_REPORT.</source>
      <translation>DENSITY não é usada. Para obter toneladas, peça OUTPUT_REPORT.</translation>
    </message>
    <message>
      <source>The model has no vertical range, so it takes a metre down for a metre across, which blurs the layers. Add vertical= to each structure, or clear the model.</source>
      <translation>O modelo não tem alcance vertical, e por isso trata um metro na vertical como um metro na horizontal, o que mistura as camadas. Acrescente vertical= a cada estrutura, ou limpe o modelo.</translation>
    </message>
    <message>
      <source>The holes were desurveyed by minimum curvature.</source>
      <translation>A trajetória dos furos foi calculada pela curvatura mínima.</translation>
    </message>
    <message>
      <source>The samples are composites of {length} {unit}.</source>
      <translation>As amostras foram regularizadas em compostas de {length} {unit}.</translation>
    </message>
    <message>
      <source>Intervals without a value counted as zero.</source>
      <translation>Os intervalos sem valor contaram como zero.</translation>
    </message>
    <message>
      <source>Volumes above a limit came from {count} [realisation|realisations] of sequential simulation.</source>
      <translation>Os volumes acima de um limiar vieram de {count} [realização|realizações] de simulação sequencial.</translation>
    </message>
    <message>
      <source>{share:.0%} of the mapped ground lies so far from every hole that the samples tell nothing of it. Its volume above a limit would be a guess.</source>
      <translation>{share:.0%} do terreno mapeado fica tão longe de todos os furos que as amostras nada dizem dele. Seu volume acima de um limiar seria um palpite.</translation>
    </message>
    <message>
      <source>Draw a polygon around each drilled area, and give those as MASK.</source>
      <translation>Desenhe um polígono em volta de cada área sondada e informe-os em MASK.</translation>
    </message>
    <message>
      <source>SECTIONS is not used, because OUTPUT_REPORT is not made.</source>
      <translation>SECTIONS não é usado, porque OUTPUT_REPORT não é gerado.</translation>
    </message>
    <message>
      <source>grade-tonnage curve</source>
      <translation>curva teor-tonelagem</translation>
    </message>
    <message>
      <source>volumes</source>
      <translation>volumes</translation>
    </message>
    <message>
      <source>holes</source>
      <translation>furos</translation>
    </message>
    <message>
      <source>Kriging</source>
      <translation>Krigagem</translation>
    </message>
    <message>
      <source>Maps a numeric field, with the variance of each estimate.
Each estimate is a weighted mean in which the near samples count most. The variogram is fitted for you, unless you give one.
The variance shows where samples are sparse. It ignores their values, so it is too large where the ground is uniform and too small where it varies much. For error bars that follow the data, or the risk of passing a limit, use Map samples or Indicator kriging.</source>
      <translation>Mapeia um atributo numérico, com a variância de cada estimativa.
Cada estimativa é uma média ponderada em que as amostras próximas pesam mais. O semivariograma é ajustado automaticamente, a menos que você informe um.
A variância mostra onde as amostras são esparsas. Ela ignora os valores, e por isso é grande demais onde o terreno é uniforme e pequena demais onde ele varia muito. Para margens de erro que acompanham os dados, ou para o risco de exceder um limiar, use Mapear amostras ou a Krigagem por indicação.</translation>
    </message>
    <message>
      <source>This share, from 0 to 1, is kept out of the estimate and the variance. With 1 the map has no spikes at the samples.</source>
      <translation>Esta fração, de 0 a 1, é excluída da estimativa e da variância. Com 1, o mapa não tem picos nas amostras.</translation>
    </message>
    <message>
      <source>Share of the nugget that is measurement error</source>
      <translation>Fração do efeito pepita que é erro de medição</translation>
    </message>
    <message>
      <source>Map many fields</source>
      <translation>Mapear vários atributos</translation>
    </message>
    <message>
      <source>Maps every column of a laboratory sheet, or each analyte or treatment, on one grid.
Each map is made on its own, as Kriging or Indicator kriging would make it. If a field cannot be mapped, the report says so and the others go on. For a record of many dates, use Map through time.
The report has a page for each map, ready to print.</source>
      <translation>Mapeia cada coluna de um laudo de laboratório, ou cada analito ou tratamento, na mesma grade.
Cada mapa é feito separadamente, como na Krigagem ou na Krigagem por indicação. Se um atributo não puder ser mapeado, o relatório avisa e os demais prosseguem. Para uma série de muitas datas, use Mapear ao longo do tempo.
O relatório tem uma página para cada mapa, pronta para imprimir.</translation>
    </message>
    <message>
      <source>Folder for the maps</source>
      <translation>Pasta para os mapas</translation>
    </message>
    <message>
      <source>Fields</source>
      <translation>Atributos</translation>
    </message>
    <message>
      <source>Each one gets a map. Empty values are skipped.</source>
      <translation>Cada um gera um mapa. Valores vazios são ignorados.</translation>
    </message>
    <message>
      <source>Fields, typed</source>
      <translation>Atributos (digitados)</translation>
    </message>
    <message>
      <source>If QGIS lists the wrong fields, type their names here, separated by semicolons.</source>
      <translation>Se o QGIS listar os atributos errados, digite os nomes aqui, separados por ponto e vírgula.</translation>
    </message>
    <message>
      <source>One map for each value of</source>
      <translation>Um mapa para cada valor de</translation>
    </message>
    <message>
      <source>Choose fields such as the analyte and the date, in the order in which to sort the maps. Maps of one field and analyte share their colours and unit. The days of one sampling round make one map.</source>
      <translation>Escolha atributos como o analito e a data, na ordem em que os mapas devem ser listados. Os mapas de um mesmo atributo e analito têm as mesmas cores e a mesma unidade. Os dias de uma campanha formam um só mapa.</translation>
    </message>
    <message>
      <source>Method</source>
      <translation>Método</translation>
    </message>
    <message>
      <source>Indicator kriging suits skewed data. It is always used for non-detects, and for values that span orders of magnitude.</source>
      <translation>A krigagem por indicação serve para dados assimétricos. Ela é sempre usada para valores não detectados e para valores que abrangem ordens de grandeza.</translation>
    </message>
    <message>
      <source>Legends</source>
      <translation>Legendas</translation>
    </message>
    <message>
      <source>A table of your own classes, with a row for each field. Its columns are field, title, unit, limits (such as 40 60) and labels (such as Low;Medium;High).</source>
      <translation>Uma tabela com as suas classes, uma linha por atributo. As colunas são atributo, título, unidade, limites (como 40 60) e classes (como Baixo;Médio;Alto).</translation>
    </message>
    <message>
      <source>Open the maps</source>
      <translation>Abrir os mapas</translation>
    </message>
    <message>
      <source>The first 100 estimates are added to the project.</source>
      <translation>As 100 primeiras estimativas são adicionadas ao projeto.</translation>
    </message>
    <message>
      <source>It gets each field's estimate and error. Other files are left alone.</source>
      <translation>Recebe a estimativa e o erro de cada atributo. Os outros arquivos ficam intactos.</translation>
    </message>
    <message>
      <source>A row for each map: statistics, model, scores and any problem.</source>
      <translation>Uma linha por mapa: estatísticas, modelo, métricas e qualquer problema.</translation>
    </message>
    <message>
      <source>A row for each map, plot and class, with its hectares.</source>
      <translation>Uma linha por mapa, talhão e classe, com seus hectares.</translation>
    </message>
    <message>
      <source>Their borders and names are drawn over the maps.</source>
      <translation>As divisas e os nomes deles são desenhados sobre os mapas.</translation>
    </message>
    <message>
      <source>Estimates</source>
      <translation>Estimativas</translation>
    </message>
    <message>
      <source>IndiKrig needs the Python package scipy. This QGIS has one, but it does not load:</source>
      <translation>O IndiKrig precisa do pacote Python scipy. Este QGIS tem um, mas ele não carrega:</translation>
    </message>
    <message>
      <source>Install scipy to use IndiKrig</source>
      <translation>Instale o scipy para usar o IndiKrig</translation>
    </message>
    <message>
      <source>In a terminal, run:</source>
      <translation>Em um terminal, execute:</translation>
    </message>
    <message>
      <source>Open OSGeo4W Setup from the Start menu, choose Advanced Install, and install or reinstall the package python3-scipy. Do not use pip, which can replace the numpy that QGIS needs.</source>
      <translation>Abra o OSGeo4W Setup pelo menu Iniciar, escolha Advanced Install e instale ou reinstale o pacote python3-scipy. Não use o pip, que pode substituir o numpy de que o QGIS precisa.</translation>
    </message>
    <message>
      <source>Then restart QGIS.</source>
      <translation>Depois, reinicie o QGIS.</translation>
    </message>
    <message>
      <source>IndiKrig needs the Python package scipy, which is missing in this QGIS.</source>
      <translation>O IndiKrig precisa do pacote Python scipy, que falta neste QGIS.</translation>
    </message>
    <message>
      <source>If you installed it with pip, remove it first. It is in:</source>
      <translation>Se você o instalou com o pip, remova-o primeiro. Ele está em:</translation>
    </message>
    <message>
      <source>Install the long-term release of QGIS from its official installer, which includes scipy.</source>
      <translation>Instale a versão de longa duração (LTR) do QGIS pelo instalador oficial, que inclui o scipy.</translation>
    </message>
    <message>
      <source>Install your distribution's package python3-scipy. On Debian and Ubuntu:</source>
      <translation>Instale o pacote python3-scipy da sua distribuição. No Debian e no Ubuntu:</translation>
    </message>
    <message>
      <source>A smaller patch joins the neighbour that it shares the most border with.</source>
      <translation>Uma mancha menor é unida à vizinha com a qual tem a maior divisa.</translation>
    </message>
    <message>
      <source>Estimate cell averages</source>
      <translation>Estimar médias das células</translation>
    </message>
    <message>
      <source>Block kriging gives each cell's mean instead of the value at its centre.</source>
      <translation>A krigagem em blocos dá a média de cada célula em vez do valor no seu centro.</translation>
    </message>
    <message>
      <source>Mask</source>
      <translation>Contorno</translation>
    </message>
    <message>
      <source>Names of the plots</source>
      <translation>Nomes dos talhões</translation>
    </message>
    <message>
      <source>Polygons of the mask that share a name in this field are one plot, with its own results.</source>
      <translation>Os polígonos do contorno que têm o mesmo nome neste atributo formam um talhão, com seus próprios resultados.</translation>
    </message>
    <message>
      <source>Area to fill</source>
      <translation>Área a preencher</translation>
    </message>
    <message>
      <source>Dialogs start with Only near the samples, which leaves distant cells empty. A mask overrides this choice.</source>
      <translation>As janelas começam com Somente perto das amostras, que deixa vazias as células distantes. Um contorno prevalece sobre esta escolha.</translation>
    </message>
    <message>
      <source>By default the air, and ground that no hole reaches, are left empty and not counted. A mask or an extent sets the outline in plan.</source>
      <translation>Por padrão, o ar e o terreno que nenhum furo alcança ficam vazios e não são contados. Um contorno ou uma extensão delimita a área em planta.</translation>
    </message>
    <message>
      <source>The default is that of the template, the mask or the samples, in that order.</source>
      <translation>O padrão é a do raster de referência, a do contorno ou a das amostras, nessa ordem.</translation>
    </message>
    <message>
      <source>Smallest area (ha)</source>
      <translation>Área mínima (ha)</translation>
    </message>
    <message>
      <source>Points per side of a block</source>
      <translation>Pontos por lado de um bloco</translation>
    </message>
    <message>
      <source>A mean is taken over a grid of points. A block with many samples gets more.</source>
      <translation>A média é calculada sobre uma malha de pontos. Um bloco com muitas amostras recebe mais pontos.</translation>
    </message>
    <message>
      <source>Each point gets an estimate, and each polygon its mean.</source>
      <translation>Cada ponto recebe uma estimativa, e cada polígono, a sua média.</translation>
    </message>
    <message>
      <source>Each point gets an estimate.</source>
      <translation>Cada ponto recebe uma estimativa.</translation>
    </message>
    <message>
      <source>The whole extent</source>
      <translation>Toda a extensão</translation>
    </message>
    <message>
      <source>Only near the samples</source>
      <translation>Somente perto das amostras</translation>
    </message>
    <message>
      <source>Extent</source>
      <translation>Extensão</translation>
    </message>
    <message>
      <source>Cell size</source>
      <translation>Tamanho da célula</translation>
    </message>
    <message>
      <source>It is in the units of the output CRS, but a size too large for degrees is read as metres. By default it suits the extent.</source>
      <translation>É dado nas unidades do SRC de saída, mas um tamanho grande demais para graus é lido como metros. Por padrão, é adequado à extensão.</translation>
    </message>
    <message>
      <source>Only cells whose centre lies inside this boundary are mapped. Give polygons, a closed line, a list of vertices or a Surfer .bln file.</source>
      <translation>Só são mapeadas as células cujo centro fica dentro deste contorno. Informe polígonos, uma linha fechada, uma lista de vértices ou um arquivo .bln do Surfer.</translation>
    </message>
    <message>
      <source>The default is the samples' CRS.</source>
      <translation>O padrão é o SRC das amostras.</translation>
    </message>
    <message>
      <source>The output takes this raster's CRS and lines up with its cells.</source>
      <translation>A saída adota o SRC deste raster e se alinha às suas células.</translation>
    </message>
    <message>
      <source>Target sites</source>
      <translation>Locais a estimar</translation>
    </message>
    <message>
      <source>Results at the target sites</source>
      <translation>Resultados nos locais a estimar</translation>
    </message>
    <message>
      <source>The sites keep their attributes. This layer is made whenever there are sites.</source>
      <translation>Os locais mantêm os seus atributos. Esta camada é gerada sempre que há locais a estimar.</translation>
    </message>
    <message>
      <source>Output CRS</source>
      <translation>SRC de saída</translation>
    </message>
    <message>
      <source>Template raster</source>
      <translation>Raster de referência</translation>
    </message>
    <message>
      <source>Field of dates</source>
      <translation>Atributo das datas</translation>
    </message>
    <message>
      <source>It holds dates, months, years or a spreadsheet's serial numbers. By default it is found by name, and separate columns of years, months and days are joined.</source>
      <translation>Contém datas, meses, anos ou os números de série de uma planilha. Por padrão é encontrado pelo nome, e colunas separadas de ano, mês e dia são reunidas.</translation>
    </message>
    <message>
      <source>Dates to map</source>
      <translation>Datas a mapear</translation>
    </message>
    <message>
      <source>Type dates, such as 2023-06-01 2024-06-01, or a period, such as 2023..2024. By default the sampling rounds are mapped.</source>
      <translation>Digite datas, como 2023-06-01 2024-06-01, ou um período, como 2023..2024. Por padrão, são mapeadas as campanhas de amostragem.</translation>
    </message>
    <message>
      <source>Distributions allow non-detects and limits, and give honest error bars. Values means plain kriging.</source>
      <translation>A opção Distribuições aceita valores não detectados e limiares e dá margens de erro confiáveis. A opção Valores é a krigagem comum.</translation>
    </message>
    <message>
      <source>Distributions</source>
      <translation>Distribuições</translation>
    </message>
    <message>
      <source>Samples as used</source>
      <translation>Amostras utilizadas</translation>
    </message>
    <message>
      <source>Each point has its value, and the estimate from the other samples.</source>
      <translation>Cada ponto traz o seu valor e a estimativa feita pelas outras amostras.</translation>
    </message>
    <message>
      <source>Unit of the values</source>
      <translation>Unidade dos valores</translation>
    </message>
    <message>
      <source>Legends and reports show it, and nothing is converted. By default it is read from the sheet.</source>
      <translation>Aparece nas legendas e nos relatórios, e nada é convertido. Por padrão, é lida da planilha.</translation>
    </message>
    <message>
      <source>Paragraph on methods</source>
      <translation>Parágrafo de metodologia</translation>
    </message>
    <message>
      <source>Limits to exceed</source>
      <translation>Limiares a exceder</translation>
    </message>
    <message>
      <source>Type values in the field's units, such as 500 1000, to map the chance of exceeding each.</source>
      <translation>Digite valores nas unidades do atributo, como 500 1000, para mapear a chance de exceder cada um.</translation>
    </message>
    <message>
      <source>Probability of exceeding</source>
      <translation>Probabilidade de exceder</translation>
    </message>
    <message>
      <source>It needs a limit, and has a band from 0 to 1 for each.</source>
      <translation>Exige um limiar, e tem uma banda de 0 a 1 para cada um.</translation>
    </message>
    <message>
      <source>Flow arrows</source>
      <translation>Setas de fluxo</translation>
    </message>
    <message>
      <source>They point downhill, as groundwater flows. Each has its gradient and its azimuth, clockwise from north.</source>
      <translation>Apontam dos valores maiores para os menores, como o fluxo da água subterrânea. Cada uma tem seu gradiente e seu azimute, em sentido horário a partir do norte.</translation>
    </message>
    <message>
      <source>Area and volume by level</source>
      <translation>Área e volume por nível</translation>
    </message>
    <message>
      <source>For a lake with a value at the edge, it lists the m² and m³ of water at each level.</source>
      <translation>Para um lago com valor na borda, lista os m² e os m³ de água em cada nível.</translation>
    </message>
    <message>
      <source>Contour interval</source>
      <translation>Intervalo das isolinhas</translation>
    </message>
    <message>
      <source>It is in the field's units. The default is a round number.</source>
      <translation>É dado nas unidades do atributo. O padrão é um número redondo.</translation>
    </message>
    <message>
      <source>Contour levels</source>
      <translation>Níveis das isolinhas</translation>
    </message>
    <message>
      <source>Levels such as 5 50 500 replace the interval.</source>
      <translation>Níveis como 5 50 500 substituem o intervalo.</translation>
    </message>
    <message>
      <source>Contours</source>
      <translation>Isolinhas</translation>
    </message>
    <message>
      <source>Labelled lines of the estimate, with the field level.</source>
      <translation>Linhas rotuladas da estimativa, com o atributo level.</translation>
    </message>
    <message>
      <source>Title</source>
      <translation>Título</translation>
    </message>
    <message>
      <source>It heads the report and the print layout.</source>
      <translation>Encabeça o relatório e o layout de impressão.</translation>
    </message>
    <message>
      <source>Report of {tool}</source>
      <translation>Relatório de {tool}</translation>
    </message>
    <message>
      <source>This HTML page prints on A4, with the verdict, maps and methods.</source>
      <translation>Esta página HTML é impressa em A4, com o parecer, os mapas e os métodos.</translation>
    </message>
    <message>
      <source>CONTOUR_LEVELS takes up to {limit} levels.</source>
      <translation>CONTOUR_LEVELS aceita até {limit} níveis.</translation>
    </message>
    <message>
      <source>By default numbers get distributions, and labels get categories. Values means plain kriging, at the middle of each layer or in blocks.</source>
      <translation>Por padrão, números recebem distribuições, e rótulos, categorias. A opção Valores é a krigagem comum, no meio de cada camada ou em blocos.</translation>
    </message>
    <message>
      <source>Depth, or top of the interval</source>
      <translation>Profundidade, ou topo do intervalo</translation>
    </message>
    <message>
      <source>It holds numbers, or text such as 0-20 cm. By default it is found by name, or is the points' Z.</source>
      <translation>Contém números, ou texto como 0-20 cm. Por padrão é encontrada pelo nome, ou é o Z dos pontos.</translation>
    </message>
    <message>
      <source>Bottom of the interval</source>
      <translation>Base do intervalo</translation>
    </message>
    <message>
      <source>Choose it if it has its own column. Longer intervals count more.</source>
      <translation>Escolha-a se tiver coluna própria. Intervalos mais longos pesam mais.</translation>
    </message>
    <message>
      <source>Unit of depth</source>
      <translation>Unidade da profundidade</translation>
    </message>
    <message>
      <source>The default is the unit in the header or the cells, or else that of the CRS.</source>
      <translation>O padrão é a unidade do cabeçalho ou das células ou, na falta dela, a do SRC.</translation>
    </message>
    <message>
      <source>Direction</source>
      <translation>Sentido</translation>
    </message>
    <message>
      <source>Choose Elevation to start each hole at its collar's height, or Depth to ignore the rows' own elevations. By default the points' Z and a column named like elevation count upwards, and all else downwards.</source>
      <translation>Escolha Cota para que cada furo parta da cota da sua boca, ou Profundidade para ignorar as cotas das próprias linhas. Por padrão, o Z dos pontos e uma coluna com nome de cota contam para cima, e o resto, para baixo.</translation>
    </message>
    <message>
      <source>Field that names the hole</source>
      <translation>Atributo que identifica o furo</translation>
    </message>
    <message>
      <source>The default is the field that names the place, or one like BHID. Otherwise samples at one x and y are one hole.</source>
      <translation>O padrão é o atributo que identifica o local, ou um como BHID. Sem ele, as amostras com o mesmo x e y formam um furo.</translation>
    </message>
    <message>
      <source>Boundaries of the layers</source>
      <translation>Limites das camadas</translation>
    </message>
    <message>
      <source>Type depths, such as 0 20 40 60, or elevations if the holes have them. The default is the samples' own layers, or else round numbers.</source>
      <translation>Digite profundidades, como 0 20 40 60, ou cotas, se os furos as tiverem. O padrão são as camadas das próprias amostras ou, na falta delas, números redondos.</translation>
    </message>
    <message>
      <source>Surveys of the holes</source>
      <translation>Desvios dos furos</translation>
    </message>
    <message>
      <source>Inclined holes need a table of hole, length along it, azimuth and dip. The layers are then elevations.</source>
      <translation>Furos inclinados exigem uma tabela com o furo, a distância ao longo dele, o azimute e o mergulho. As camadas passam a ser cotas.</translation>
    </message>
    <message>
      <source>Holes start at this raster's elevations, and nothing above is mapped. By default the ground follows the collars.</source>
      <translation>Os furos partem das cotas deste raster, e nada acima dele é mapeado. Por padrão, o terreno passa pelas bocas dos furos.</translation>
    </message>
    <message>
      <source>Intervals without a value</source>
      <translation>Intervalos sem valor</translation>
    </message>
    <message>
      <source>Choose zero if barren rock was not assayed; gaps between intervals are then zero too. Without a choice, a few blanks are skipped and many are refused.</source>
      <translation>Escolha zero se a rocha estéril não foi analisada; as lacunas entre intervalos também passam a zero. Sem uma escolha, poucos valores em branco são ignorados, e muitos são recusados.</translation>
    </message>
    <message>
      <source>Length of the composites</source>
      <translation>Comprimento das compostas</translation>
    </message>
    <message>
      <source>It is in the unit of depth. By default unequal intervals are cut to a length that keeps thin layers. With 0, each interval is one sample, however long it is.</source>
      <translation>É dado na unidade da profundidade. Por padrão, intervalos desiguais são regularizados para um comprimento que preserve as camadas finas. Com 0, cada intervalo é uma amostra, qualquer que seja o comprimento.</translation>
    </message>
    <message>
      <source>Density (t/m³)</source>
      <translation>Densidade (t/m³)</translation>
    </message>
    <message>
      <source>It turns the volume above a limit into tonnes.</source>
      <translation>Converte em toneladas o volume acima de um limiar.</translation>
    </message>
    <message>
      <source>Lines of sections</source>
      <translation>Linhas das seções</translation>
    </message>
    <message>
      <source>The report draws a section along each line. By default one runs along the drilling, and one across it.</source>
      <translation>O relatório desenha uma seção ao longo de cada linha. Por padrão, uma segue ao longo dos furos, e outra os atravessa.</translation>
    </message>
    <message>
      <source>Holes</source>
      <translation>Furos</translation>
    </message>
    <message>
      <source>Each hole's course is a labelled line with heights.</source>
      <translation>A trajetória de cada furo é uma linha rotulada, com cotas.</translation>
    </message>
    <message>
      <source>Each composite has its hole, height, length, value, and the estimate from the other holes.</source>
      <translation>Cada composta traz o furo, a cota, o comprimento, o valor e a estimativa feita pelos outros furos.</translation>
    </message>
    <message>
      <source>Volumes by layer</source>
      <translation>Volumes por camada</translation>
    </message>
    <message>
      <source>It lists the expected cubic metres of each layer and class.</source>
      <translation>Lista os metros cúbicos esperados de cada camada e classe.</translation>
    </message>
    <message>
      <source>Grade-tonnage curve</source>
      <translation>Curva teor-tonelagem</translation>
    </message>
    <message>
      <source>It lists the volume, tonnes and mean grade above some twenty limits, with 90% intervals.</source>
      <translation>Lista o volume, as toneladas e o teor médio acima de cerca de vinte limiares (teores de corte), com intervalos de 90%.</translation>
    </message>
    <message>
      <source>Metres</source>
      <translation>Metros</translation>
    </message>
    <message>
      <source>Centimetres</source>
      <translation>Centímetros</translation>
    </message>
    <message>
      <source>Feet</source>
      <translation>Pés</translation>
    </message>
    <message>
      <source>Millimetres</source>
      <translation>Milímetros</translation>
    </message>
    <message>
      <source>Inches</source>
      <translation>Polegadas</translation>
    </message>
    <message>
      <source>Depth, counted downwards</source>
      <translation>Profundidade, contada para baixo</translation>
    </message>
    <message>
      <source>Elevation, counted upwards</source>
      <translation>Cota, contada para cima</translation>
    </message>
    <message>
      <source>Ground surface</source>
      <translation>Superfície do terreno</translation>
    </message>
    <message>
      <source>Are unknown</source>
      <translation>São desconhecidos</translation>
    </message>
    <message>
      <source>Count as zero</source>
      <translation>Contam como zero</translation>
    </message>
    <message>
      <source>BOTTOM_FIELD needs the top of each interval too. Choose another field in DEPTH_FIELD.</source>
      <translation>BOTTOM_FIELD precisa também do topo de cada intervalo. Escolha outro atributo em DEPTH_FIELD.</translation>
    </message>
    <message>
      <source>DENSITY is in t/m³, such as 1.4 for soil or 2.7 for rock, and cannot be {value:g}.</source>
      <translation>DENSITY é em t/m³, como 1,4 para solo ou 2,7 para rocha, e não pode ser {value:g}.</translation>
    </message>
    <message>
      <source>The levels 0.05 and 0.95 bound a 90% interval.</source>
      <translation>Os níveis 0,05 e 0,95 delimitam um intervalo de 90%.</translation>
    </message>
    <message>
      <source>Multi-Gaussian kriges normal scores, and Blend averages it with indicators. Automatic weighs the two by cross-validation, or uses indicators if you type models.</source>
      <translation>A multigaussiana kriga escores normais, e a combinação faz a média dela com a indicação. O modo automático pondera as duas pela validação cruzada, ou usa a indicação se você digitar modelos.</translation>
    </message>
    <message>
      <source>The most probable class is right most often, but shrinks rare classes. The other choice keeps each class's expected or typed share.</source>
      <translation>A classe mais provável acerta mais vezes, mas encolhe as classes raras. A outra opção mantém a fração esperada ou digitada de cada classe.</translation>
    </message>
    <message>
      <source>Quantile levels</source>
      <translation>Níveis dos quantis</translation>
    </message>
    <message>
      <source>Seed</source>
      <translation>Semente aleatória</translation>
    </message>
    <message>
      <source>Another seed gives other realisations.</source>
      <translation>Outra semente dá outras realizações.</translation>
    </message>
    <message>
      <source>Decluster</source>
      <translation>Desagrupar</translation>
    </message>
    <message>
      <source>Crowded samples get less weight in the overall distribution.</source>
      <translation>As amostras agrupadas têm menos peso na distribuição global.</translation>
    </message>
    <message>
      <source>Indicator</source>
      <translation>Por indicação</translation>
    </message>
    <message>
      <source>Multi-Gaussian</source>
      <translation>Multigaussiana</translation>
    </message>
    <message>
      <source>Blend</source>
      <translation>Combinação</translation>
    </message>
    <message>
      <source>Class proportions</source>
      <translation>Proporções das classes</translation>
    </message>
    <message>
      <source>Type the shares of the area in sorted order of the labels, such as 0.5 0.3 0.2. By default they are estimated.</source>
      <translation>Digite as frações da área na ordem alfabética dos rótulos, como 0,5 0,3 0,2. Por padrão, são estimadas.</translation>
    </message>
    <message>
      <source>Indicator kriging makes it, as its output Distribution.</source>
      <translation>É a saída Distribuição da Krigagem por indicação.</translation>
    </message>
    <message>
      <source>Entropy</source>
      <translation>Entropia</translation>
    </message>
    <message>
      <source>It is 0 where one class is certain, and highest where all are equally likely. The unit is nats.</source>
      <translation>É 0 onde uma classe é certa, e máxima onde todas são igualmente prováveis. A unidade é o nat.</translation>
    </message>
    <message>
      <source>Lowest possible value</source>
      <translation>Menor valor possível</translation>
    </message>
    <message>
      <source>No result falls below it. For an amount, such as rain, the default is 0.</source>
      <translation>Nenhum resultado fica abaixo dele. Para uma quantidade, como chuva ou um teor, o padrão é 0.</translation>
    </message>
    <message>
      <source>Highest possible value</source>
      <translation>Maior valor possível</translation>
    </message>
    <message>
      <source>No result rises above it. For a percentage the default is 100.</source>
      <translation>Nenhum resultado fica acima dele. Para uma porcentagem, o padrão é 100.</translation>
    </message>
    <message>
      <source>Type ascending values, such as 10 20 30. By default they split the samples evenly, with more in the tails.</source>
      <translation>Digite valores crescentes, como 10 20 30. Por padrão, dividem as amostras em partes iguais, com mais alguns nas caudas.</translation>
    </message>
    <message>
      <source>Number of cut-offs</source>
      <translation>Número de valores de corte</translation>
    </message>
    <message>
      <source>Unless you type them, there are 5 to 15, depending on the number of samples.</source>
      <translation>Se você não os digitar, são de 5 a 15, conforme o número de amostras.</translation>
    </message>
    <message>
      <source>Shape between cut-offs</source>
      <translation>Forma entre os valores de corte</translation>
    </message>
    <message>
      <source>It spreads the values within each interval.</source>
      <translation>Distribui os valores dentro de cada intervalo.</translation>
    </message>
    <message>
      <source>Upper tail</source>
      <translation>Cauda superior</translation>
    </message>
    <message>
      <source>It spreads the values above the last cut-off.</source>
      <translation>Distribui os valores acima do último valor de corte.</translation>
    </message>
    <message>
      <source>Exponent of the upper tail</source>
      <translation>Expoente da cauda superior</translation>
    </message>
    <message>
      <source>The default is 0.5 for Power and 1.5 for Hyperbolic.</source>
      <translation>O padrão é 0,5 para Potência e 1,5 para Hiperbólica.</translation>
    </message>
    <message>
      <source>Calibrate</source>
      <translation>Calibrar</translation>
    </message>
    <message>
      <source>Distributions are widened as far as cross-validation shows is needed.</source>
      <translation>As distribuições são alargadas tanto quanto a validação cruzada mostrar necessário.</translation>
    </message>
    <message>
      <source>Disjunctive kriging</source>
      <translation>Krigagem disjuntiva</translation>
    </message>
    <message>
      <source>Disjunctive kriging uses Hermite polynomials of the scores.</source>
      <translation>A krigagem disjuntiva usa polinômios de Hermite dos escores.</translation>
    </message>
    <message>
      <source>Approach</source>
      <translation>Abordagem</translation>
    </message>
    <message>
      <source>Variance within classes</source>
      <translation>Variância intraclasse</translation>
    </message>
    <message>
      <source>Untick it to count only the variance between the intervals' means.</source>
      <translation>Desmarque para contar apenas a variância entre as médias dos intervalos.</translation>
    </message>
    <message>
      <source>Classifier</source>
      <translation>Classificador</translation>
    </message>
    <message>
      <source>Lower bound</source>
      <translation>Limite inferior</translation>
    </message>
    <message>
      <source>An empty value means no bound. The default field is lower or min.</source>
      <translation>Um valor vazio significa sem limite. O atributo padrão é inferior, lower ou min.</translation>
    </message>
    <message>
      <source>Upper bound</source>
      <translation>Limite superior</translation>
    </message>
    <message>
      <source>An empty value means no bound. The default field is upper or max.</source>
      <translation>Um valor vazio significa sem limite. O atributo padrão é superior, upper ou max.</translation>
    </message>
    <message>
      <source>Layer</source>
      <translation>Camada</translation>
    </message>
    <message>
      <source>At these points only an interval or probabilities are known. Vaguer points count less.</source>
      <translation>Nestes pontos só se conhece um intervalo ou probabilidades. Os mais incertos pesam menos.</translation>
    </message>
    <message>
      <source>Probabilities</source>
      <translation>Probabilidades</translation>
    </message>
    <message>
      <source>Choose a field from 0 to 1 for each class, or a cumulative one for each cut-off, in order. The defaults are p_ plus the label, or cdf_1, cdf_2 …</source>
      <translation>Escolha, em ordem, um atributo de 0 a 1 para cada classe, ou um acumulado para cada valor de corte. O padrão é p_ mais o rótulo, ou cdf_1, cdf_2 …</translation>
    </message>
    <message>
      <source>Distribution raster</source>
      <translation>Raster de distribuição</translation>
    </message>
    <message>
      <source>Uncertainty</source>
      <translation>Incerteza</translation>
    </message>
    <message>
      <source>The probability that the mapped class is wrong, from 0 to 1.</source>
      <translation>A probabilidade de a classe mapeada estar errada, de 0 a 1.</translation>
    </message>
    <message>
      <source>A band for each class, from 0 to 1.</source>
      <translation>Uma banda para cada classe, de 0 a 1.</translation>
    </message>
    <message>
      <source>Like the samples</source>
      <translation>Como as amostras</translation>
    </message>
    <message>
      <source>Like the other classes</source>
      <translation>Como as outras classes</translation>
    </message>
    <message>
      <source>Hyperbolic</source>
      <translation>Hiperbólica</translation>
    </message>
    <message>
      <source>Most probable class</source>
      <translation>Classe mais provável</translation>
    </message>
    <message>
      <source>Honour the proportions</source>
      <translation>Reproduzir as proporções</translation>
    </message>
    <message>
      <source>{name} is not a known CRS. Give it like EPSG:31982.</source>
      <translation>{name} não é um SRC conhecido. Informe-o como EPSG:31982.</translation>
    </message>
    <message>
      <source>Say which field names each row's place, in ID_FIELD and PLACES_ID_FIELD.</source>
      <translation>Diga qual atributo identifica o local de cada linha, em ID_FIELD e PLACES_ID_FIELD.</translation>
    </message>
    <message>
      <source>This HTML page has a plain verdict, charts and tables.</source>
      <translation>Esta página HTML traz um parecer em palavras simples, gráficos e tabelas.</translation>
    </message>
    <message>
      <source>The mean changes smoothly across the area (universal kriging).</source>
      <translation>A média varia suavemente pela área (krigagem universal).</translation>
    </message>
    <message>
      <source>The logarithm suits skewed, positive values. The variogram is then of the logs, but results keep the field's units.</source>
      <translation>O logaritmo serve para valores assimétricos e positivos. O semivariograma passa a ser o dos logaritmos, mas os resultados mantêm as unidades do atributo.</translation>
    </message>
    <message>
      <source>The model gets no nugget, so the map meets each sample. That suits a water table, but predicts noisy data worse.</source>
      <translation>O modelo fica sem efeito pepita, e o mapa passa por todas as amostras. Isso serve para o lençol freático, mas piora a estimativa de dados ruidosos.</translation>
    </message>
    <message>
      <source>Choose values for Kriging, indicators for Indicator kriging, and categories for Categorical kriging.</source>
      <translation>Escolha valores para a Krigagem, indicação para a Krigagem por indicação e categorias para a Krigagem categórica.</translation>
    </message>
    <message>
      <source>Automatic takes numbers as values, so choose Categories for numeric codes.</source>
      <translation>O modo automático trata números como valores; por isso, escolha Categorias para códigos numéricos.</translation>
    </message>
    <message>
      <source>values</source>
      <translation>valores</translation>
    </message>
    <message>
      <source>indicators</source>
      <translation>indicação</translation>
    </message>
    <message>
      <source>categories</source>
      <translation>categorias</translation>
    </message>
    <message>
      <source>In nugget(0.05) + spherical(0.59, 900), the partial sill comes before the range, which is in layer units (metres for longitude and latitude). Semicolons separate the models of cut-offs or classes.</source>
      <translation>Em nugget(0.05) + spherical(0.59, 900), a contribuição (patamar parcial) vem antes do alcance, que é dado nas unidades da camada (metros para longitude e latitude). Separe os modelos dos valores de corte ou das classes por ponto e vírgula.</translation>
    </message>
    <message>
      <source>Second model file, to compare</source>
      <translation>Arquivo de um segundo modelo, para comparar</translation>
    </message>
    <message>
      <source>Quadratic</source>
      <translation>Quadrática</translation>
    </message>
    <message>
      <source>Transform</source>
      <translation>Transformação</translation>
    </message>
    <message>
      <source>Known mean</source>
      <translation>Média conhecida</translation>
    </message>
    <message>
      <source>Simple kriging uses it. The default is the samples' mean.</source>
      <translation>É usada na krigagem simples. O padrão é a média das amostras.</translation>
    </message>
    <message>
      <source>Choose a saved model. With no file or text, one is fitted automatically.</source>
      <translation>Escolha um modelo salvo. Sem arquivo nem texto, um modelo é ajustado automaticamente.</translation>
    </message>
    <message>
      <source>The report scores it beside the first model.</source>
      <translation>O relatório o avalia ao lado do primeiro modelo.</translation>
    </message>
    <message>
      <source>Second model as text, to compare</source>
      <translation>Segundo modelo em texto, para comparar</translation>
    </message>
    <message>
      <source>It replaces the second file.</source>
      <translation>Substitui o segundo arquivo.</translation>
    </message>
    <message>
      <source>Covariates</source>
      <translation>Covariáveis</translation>
    </message>
    <message>
      <source>The values follow these rasters, such as elevation (external drift). Each layer gives the band that it shows.</source>
      <translation>Os valores acompanham estes rasters, como a altitude (deriva externa). De cada camada, usa-se a banda que ela mostra.</translation>
    </message>
    <message>
      <source>Covariates of classes</source>
      <translation>Covariáveis categóricas</translation>
    </message>
    <message>
      <source>These rasters hold codes, such as land use. Every mapped class needs some samples.</source>
      <translation>Estes rasters contêm códigos, como o uso da terra. Toda classe mapeada precisa de algumas amostras.</translation>
    </message>
    <message>
      <source>Trend</source>
      <translation>Tendência</translation>
    </message>
    <message>
      <source>Logarithm</source>
      <translation>Logaritmo</translation>
    </message>
    <message>
      <source>Pass through the samples</source>
      <translation>Passar pelas amostras</translation>
    </message>
    <message>
      <source>Both a model file ({file}) and a typed model ({text}) are given. Clear one of them.</source>
      <translation>Foram dados um arquivo de modelo ({file}) e um modelo digitado ({text}). Apague um deles.</translation>
    </message>
    <message>
      <source>Each cell is drawn from this many nearest samples and earlier cells.</source>
      <translation>Cada célula é simulada a partir deste número de amostras e células já simuladas mais próximas.</translation>
    </message>
    <message>
      <source>Maximum number of neighbours</source>
      <translation>Número máximo de vizinhos</translation>
    </message>
    <message>
      <source>Leave it empty for a seamless map from all the samples. Type a number to use only the nearest, or 0 to solve one exact system of all. With a radius, sectors or a minimum, empty means 32.</source>
      <translation>Deixe vazio para um mapa sem emendas, que usa todas as amostras. Digite um número para usar só as mais próximas, ou 0 para resolver um único sistema exato com todas. Com raio, setores ou mínimo, vazio equivale a 32.</translation>
    </message>
    <message>
      <source>Search radius</source>
      <translation>Raio de busca</translation>
    </message>
    <message>
      <source>It is in layer units (metres for longitude and latitude), along any anisotropy's major axis. Zero means unlimited.</source>
      <translation>É dado nas unidades da camada (metros para longitude e latitude), no eixo maior da anisotropia, se houver. Zero significa ilimitado.</translation>
    </message>
    <message>
      <source>Minimum number of neighbours</source>
      <translation>Número mínimo de vizinhos</translation>
    </message>
    <message>
      <source>A place with fewer samples within the radius is left empty.</source>
      <translation>Um local com menos amostras dentro do raio fica vazio.</translation>
    </message>
    <message>
      <source>Search sectors</source>
      <translation>Setores de busca</translation>
    </message>
    <message>
      <source>Neighbours are taken evenly from all sides, which helps with clusters and lines.</source>
      <translation>Os vizinhos são buscados igualmente de todos os lados, o que ajuda com amostras agrupadas ou em linhas.</translation>
    </message>
    <message>
      <source>Kriging type</source>
      <translation>Tipo de krigagem</translation>
    </message>
    <message>
      <source>Ordinary kriging estimates the mean. Simple kriging takes it as known.</source>
      <translation>A krigagem ordinária estima a média. A krigagem simples a considera conhecida.</translation>
    </message>
    <message>
      <source>Quadrants</source>
      <translation>Quadrantes</translation>
    </message>
    <message>
      <source>Octants</source>
      <translation>Octantes</translation>
    </message>
    <message>
      <source>Ordinary</source>
      <translation>Ordinária</translation>
    </message>
    <message>
      <source>Simple</source>
      <translation>Simples</translation>
    </message>
    <message>
      <source>Width of the implement (m)</source>
      <translation>Largura do implemento (m)</translation>
    </message>
    <message>
      <source>Folder for ISOXML</source>
      <translation>Pasta para o ISOXML</translation>
    </message>
    <message>
      <source>Unit</source>
      <translation>Unidade</translation>
    </message>
    <message>
      <source>It applies to the formula's result and to every rate.</source>
      <translation>Vale para o resultado da fórmula e para todas as doses.</translation>
    </message>
    <message>
      <source>Lowest rate</source>
      <translation>Dose mínima</translation>
    </message>
    <message>
      <source>Highest rate</source>
      <translation>Dose máxima</translation>
    </message>
    <message>
      <source>A higher rate is lowered to it.</source>
      <translation>Doses maiores são reduzidas a este valor.</translation>
    </message>
    <message>
      <source>Step between rates</source>
      <translation>Passo entre as doses</translation>
    </message>
    <message>
      <source>By default a round step gives up to ten rates.</source>
      <translation>Por padrão, um passo redondo dá até dez doses.</translation>
    </message>
    <message>
      <source>The rates end at this boundary.</source>
      <translation>As doses terminam neste contorno.</translation>
    </message>
    <message>
      <source>It names the report and the task, which replaces any task of that title.</source>
      <translation>Dá nome ao relatório e à tarefa, que substitui qualquer tarefa de mesmo título.</translation>
    </message>
    <message>
      <source>Prescription</source>
      <translation>Prescrição</translation>
    </message>
    <message>
      <source>Single polygons in WGS 84, with the field rate.</source>
      <translation>Polígonos simples em WGS 84, com o atributo rate.</translation>
    </message>
    <message>
      <source>Rates as a raster</source>
      <translation>Doses como raster</translation>
    </message>
    <message>
      <source>Choose the memory stick. The task is added to its folder TASKDATA.</source>
      <translation>Escolha o pen drive. A tarefa é acrescentada à pasta TASKDATA dele.</translation>
    </message>
    <message>
      <source>Rate times hectares</source>
      <translation>Dose × área (ha)</translation>
    </message>
    <message>
      <source>Choose points, or a table with coordinates.</source>
      <translation>Escolha pontos, ou uma tabela com coordenadas.</translation>
    </message>
    <message>
      <source>By default a table's column is found automatically.</source>
      <translation>Por padrão, a coluna da tabela é encontrada automaticamente.</translation>
    </message>
    <message>
      <source>Otherwise a few samples very far from the rest are skipped as mistakes.</source>
      <translation>Sem esta opção, algumas poucas amostras muito distantes das demais são ignoradas como erros.</translation>
    </message>
    <message>
      <source>Doubtful codes, units and labels are neither corrected nor refused, so the map may be wrong. Tick it only if a warning or refusal is mistaken.</source>
      <translation>Códigos, unidades e rótulos duvidosos não são corrigidos nem recusados, e o mapa pode sair errado. Marque só se um aviso ou uma recusa não proceder.</translation>
    </message>
    <message>
      <source>The Z replaces the field.</source>
      <translation>O Z substitui o atributo.</translation>
    </message>
    <message>
      <source>Distances go round these lines or polygons, such as faults, walls or shores.</source>
      <translation>As distâncias desviam destas linhas ou polígonos, como falhas, muros ou margens.</translation>
    </message>
    <message>
      <source>It holds along the mask's outline and islands, as a depth of 0 does along a shore.</source>
      <translation>Vale ao longo do contorno e das suas ilhas, como a profundidade 0 ao longo de uma margem.</translation>
    </message>
    <message>
      <source>It holds each sample's error as a standard deviation, in the field's units, on top of any given model. Less precise samples count less.</source>
      <translation>Contém o erro de cada amostra como desvio padrão, nas unidades do atributo, somado a qualquer modelo informado. Amostras menos precisas pesam menos.</translation>
    </message>
    <message>
      <source>Field, typed</source>
      <translation>Atributo (digitado)</translation>
    </message>
    <message>
      <source>If QGIS lists the wrong fields, as in a sheet with a title, type the name here.</source>
      <translation>Se o QGIS listar os atributos errados, como em uma planilha com título, digite o nome aqui.</translation>
    </message>
    <message>
      <source>Stop and explain</source>
      <translation>Parar e explicar</translation>
    </message>
    <message>
      <source>Use half the limit</source>
      <translation>Usar metade do limite</translation>
    </message>
    <message>
      <source>Use the limit</source>
      <translation>Usar o limite</translation>
    </message>
    <message>
      <source>Skip them</source>
      <translation>Ignorá-los</translation>
    </message>
    <message>
      <source>Barriers</source>
      <translation>Barreiras</translation>
    </message>
    <message>
      <source>Value at the edge</source>
      <translation>Valor na borda</translation>
    </message>
    <message>
      <source>Field of measurement errors</source>
      <translation>Atributo dos erros de medição</translation>
    </message>
    <message>
      <source>Lines, such as contours, are sampled along their length.</source>
      <translation>Linhas, como curvas de nível, são amostradas ao longo do seu comprimento.</translation>
    </message>
    <message>
      <source>Samples</source>
      <translation>Amostras</translation>
    </message>
    <message>
      <source>Field</source>
      <translation>Atributo</translation>
    </message>
    <message>
      <source>It holds the values to map, which may be stored as text. Empty values are skipped.</source>
      <translation>Contém os valores a mapear, que podem estar guardados como texto. Valores vazios são ignorados.</translation>
    </message>
    <message>
      <source>Type a filter, such as "analyte" = 'lead' AND "date" &gt;= '2024-01-01'.</source>
      <translation>Digite um filtro, como "analito" = 'chumbo' AND "data" &gt;= '2024-01-01'.</translation>
    </message>
    <message>
      <source>Rows at one place</source>
      <translation>Linhas em um mesmo local</translation>
    </message>
    <message>
      <source>They are combined into one value. By default duplicates are averaged, and rows of different analytes, dates or depths are refused.</source>
      <translation>Elas são reunidas em um só valor. Por padrão, faz-se a média das duplicatas, e linhas de analitos, datas ou profundidades diferentes são recusadas.</translation>
    </message>
    <message>
      <source>Layer with the coordinates (wells, collars)</source>
      <translation>Camada com as coordenadas (poços, furos)</translation>
    </message>
    <message>
      <source>Choose it if the samples only name their wells, holes or gauges.</source>
      <translation>Escolha-a se as amostras trazem apenas o nome dos poços, furos ou pluviômetros.</translation>
    </message>
    <message>
      <source>Field that names the place</source>
      <translation>Atributo que identifica o local</translation>
    </message>
    <message>
      <source>It links the samples to their coordinates, whatever the letter case. By default it is found automatically.</source>
      <translation>Liga as amostras às suas coordenadas, sem distinguir maiúsculas de minúsculas. Por padrão, é encontrado automaticamente.</translation>
    </message>
    <message>
      <source>Matching field in the layer with the coordinates</source>
      <translation>Atributo correspondente na camada com as coordenadas</translation>
    </message>
    <message>
      <source>Column of x or longitude</source>
      <translation>Coluna de x ou longitude</translation>
    </message>
    <message>
      <source>Column of y or latitude</source>
      <translation>Coluna de y ou latitude</translation>
    </message>
    <message>
      <source>Give it for a table, or where a layer's is wrong. By default degrees are taken as WGS 84.</source>
      <translation>Informe-o para uma tabela, ou quando o da camada estiver errado. Por padrão, graus são tratados como WGS 84.</translation>
    </message>
    <message>
      <source>Treat as intervals (indicators only)</source>
      <translation>Tratar como intervalos (só por indicação)</translation>
    </message>
    <message>
      <source>Missing-value code</source>
      <translation>Código de valor ausente</translation>
    </message>
    <message>
      <source>This value means no data. Usual codes, such as -9999, are recognised anyway.</source>
      <translation>Este valor significa ausência de dado. Códigos usuais, como -9999, são reconhecidos automaticamente.</translation>
    </message>
    <message>
      <source>Values below a detection limit</source>
      <translation>Valores abaixo do limite de detecção</translation>
    </message>
    <message>
      <source>It applies to results such as "&lt;0.1", "0.1 U" or "&gt;2400", and to values with such a flag in another column. Under the choices that halve or skip, "&gt;2400" counts as 2400.</source>
      <translation>Vale para resultados como "&lt;0,1", "0,1 U" ou "&gt;2400" e para valores com um desses sinais em outra coluna. Nas opções que usam a metade ou ignoram, "&gt;2400" conta como 2400.</translation>
    </message>
    <message>
      <source>Detection limit</source>
      <translation>Limite de detecção</translation>
    </message>
    <message>
      <source>It is used for results that state none, such as "&lt;LQ" or "nd".</source>
      <translation>É usado para resultados que não o informam, como "&lt;LQ" ou "nd".</translation>
    </message>
    <message>
      <source>Decimal mark of numbers in text</source>
      <translation>Separador decimal dos números em texto</translation>
    </message>
    <message>
      <source>Set it if a number such as 1,234 is ambiguous.</source>
      <translation>Defina-o se um número como 1,234 for ambíguo.</translation>
    </message>
    <message>
      <source>Take the input as it stands</source>
      <translation>Usar os dados como estão</translation>
    </message>
    <message>
      <source>Use the Z of the geometry</source>
      <translation>Usar o Z da geometria</translation>
    </message>
    <message>
      <source>Secondary samples</source>
      <translation>Amostras secundárias</translation>
    </message>
    <message>
      <source>This layer holds the related fields for cokriging. The default is the samples' own.</source>
      <translation>Esta camada contém os atributos relacionados, para a cokrigagem. O padrão é a das próprias amostras.</translation>
    </message>
    <message>
      <source>Secondary fields</source>
      <translation>Atributos secundários</translation>
    </message>
    <message>
      <source>Choose one to four related fields. They are listed once you choose their layer.</source>
      <translation>Escolha de um a quatro atributos relacionados. Eles são listados depois que você escolhe a camada.</translation>
    </message>
    <message>
      <source>Give two different columns as X_FIELD and Y_FIELD, or neither.</source>
      <translation>Informe duas colunas diferentes em X_FIELD e Y_FIELD, ou nenhuma.</translation>
    </message>
    <message>
      <source>Rows to use</source>
      <translation>Linhas a usar</translation>
    </message>
    <message>
      <source>Average</source>
      <translation>Média</translation>
    </message>
    <message>
      <source>Sum</source>
      <translation>Soma</translation>
    </message>
    <message>
      <source>Highest</source>
      <translation>Maior valor</translation>
    </message>
    <message>
      <source>Lowest</source>
      <translation>Menor valor</translation>
    </message>
    <message>
      <source>CRS of the samples</source>
      <translation>SRC das amostras</translation>
    </message>
    <message>
      <source>Keep stray places</source>
      <translation>Manter pontos muito afastados</translation>
    </message>
    <message>
      <source>Point</source>
      <translation>Ponto</translation>
    </message>
    <message>
      <source>Comma</source>
      <translation>Vírgula</translation>
    </message>
    <message>
      <source>Choose the field to map in FIELD, or type its name in FIELD_NAME.</source>
      <translation>Escolha o atributo a mapear em FIELD ou digite o nome dele em FIELD_NAME.</translation>
    </message>
    <message>
      <source>Depth</source>
      <translation>Profundidade</translation>
    </message>
    <message>
      <source>Time</source>
      <translation>Tempo</translation>
    </message>
    <message>
      <source>Ground</source>
      <translation>Terreno</translation>
    </message>
    <message>
      <source>Lags</source>
      <translation>Lags</translation>
    </message>
    <message>
      <source>Model</source>
      <translation>Modelo</translation>
    </message>
    <message>
      <source>Validation</source>
      <translation>Validação</translation>
    </message>
    <message>
      <source>Simulation</source>
      <translation>Simulação</translation>
    </message>
    <message>
      <source>Neighbours</source>
      <translation>Vizinhos</translation>
    </message>
    <message>
      <source>Other data</source>
      <translation>Outros dados</translation>
    </message>
    <message>
      <source>Classes</source>
      <translation>Classes</translation>
    </message>
    <message>
      <source>Rates</source>
      <translation>Doses</translation>
    </message>
    <message>
      <source>Soft samples</source>
      <translation>Amostras indiretas</translation>
    </message>
    <message>
      <source>Map</source>
      <translation>Mapa</translation>
    </message>
    <message>
      <source>for {modes}</source>
      <translation>para {modes}</translation>
    </message>
    <message>
      <source>Plan samples</source>
      <translation>Planejar amostragem</translation>
    </message>
    <message>
      <source>Finds where the next samples do the most good.
They improve the whole map, or settle where a limit is passed. The best come first, and the report shows where the gain levels off.
With a typed model no field is needed. For a first survey, leave the samples empty, and give a mask and a model.
Save the points as GPX or KML for a GPS.</source>
      <translation>Encontra onde as próximas amostras rendem mais.
Elas melhoram o mapa todo, ou esclarecem onde um limiar é ultrapassado. As melhores vêm primeiro, e o relatório mostra onde o ganho se estabiliza.
Com um modelo digitado, não é preciso um atributo. Para um primeiro levantamento, deixe as amostras em branco e informe um contorno e um modelo.
Salve os pontos como GPX ou KML para usar no GPS.</translation>
    </message>
    <message>
      <source>Planned samples</source>
      <translation>Amostras planejadas</translation>
    </message>
    <message>
      <source>Give INPUT and FIELD. Without values, a plan needs a model in VARIOGRAM, and takes no THRESHOLDS.</source>
      <translation>Informe INPUT e FIELD. Sem valores, o plano precisa de um modelo em VARIOGRAM e não aceita THRESHOLDS.</translation>
    </message>
    <message>
      <source>A first survey needs its area. Give it as MASK.</source>
      <translation>Um primeiro levantamento precisa da sua área. Informe-a em MASK.</translation>
    </message>
    <message>
      <source>Only {count} [place is|places are] far enough from each other and from the samples. Lower MIN_DISTANCE for more.</source>
      <translation>Só {count} [local fica|locais ficam] longe o bastante uns dos outros e das amostras. Reduza MIN_DISTANCE para obter mais.</translation>
    </message>
    <message>
      <source>Number of new samples</source>
      <translation>Número de novas amostras</translation>
    </message>
    <message>
      <source>In plans of up to 160, asking for more never moves the first ones.</source>
      <translation>Em planos de até 160 amostras, pedir mais nunca muda as primeiras de lugar.</translation>
    </message>
    <message>
      <source>The new samples lie inside this boundary.</source>
      <translation>As novas amostras ficam dentro deste contorno.</translation>
    </message>
    <message>
      <source>Limits to decide on</source>
      <translation>Limiares de decisão</translation>
    </message>
    <message>
      <source>The samples go where it is uncertain whether these values are exceeded.</source>
      <translation>As amostras vão para onde não se sabe se estes valores são ultrapassados.</translation>
    </message>
    <message>
      <source>Minimum distance</source>
      <translation>Distância mínima</translation>
    </message>
    <message>
      <source>New samples stay this far from any other, in layer units (metres for longitude and latitude).</source>
      <translation>As novas amostras ficam pelo menos a esta distância de qualquer outra, nas unidades da camada (metros para longitude e latitude).</translation>
    </message>
    <message>
      <source>The best come first. The gain is the share of the uncertainty that each removes.</source>
      <translation>As melhores vêm primeiro. O ganho é a fração da incerteza que cada uma elimina.</translation>
    </message>
    <message>
      <source>Report on the plan</source>
      <translation>Relatório do plano</translation>
    </message>
    <message>
      <source>Share of the uncertainty that the plan removes</source>
      <translation>Fração da incerteza que o plano elimina</translation>
    </message>
    <message>
      <source>Prescription from samples</source>
      <translation>Prescrição a partir de amostras</translation>
    </message>
    <message>
      <source>Turns a laboratory sheet and your formula into rates for a controller, with the list to buy.
It maps each sample's need, and so allows for poor spots between the samples.
Lime by base saturation, from the CEC in cmolc/dm³ and V%, is 1000 * "CEC" * (60 - "V") / 80 in kg/ha. For several products, give a table of them.
No real terminal has been tried: check the rates on yours before you apply them.</source>
      <translation>Transforma o laudo do laboratório e a sua fórmula em doses para o controlador, com a lista de compras.
Mapeia a necessidade de cada amostra, e assim leva em conta as manchas pobres entre as amostras.
A calagem pelo método da saturação por bases, com a CTC em cmolc/dm³ e V%, é 1000 * "CTC" * (60 - "V") / 80 em kg/ha. Para vários produtos, informe uma tabela com eles.
Nenhum monitor real foi testado: confira as doses no seu antes de aplicar.</translation>
    </message>
    <message>
      <source>Folder for shapefiles</source>
      <translation>Pasta para os shapefiles</translation>
    </message>
    <message>
      <source>ASSURANCE is a chance between 0 and 1, such as 0.9 for 90%. Or leave it empty.</source>
      <translation>ASSURANCE é uma chance entre 0 e 1, como 0,9 para 90%. Ou deixe em branco.</translation>
    </message>
    <message>
      <source>Type a formula in FORMULA, or give a table in PRODUCTS.</source>
      <translation>Digite uma fórmula em FORMULA, ou informe uma tabela em PRODUCTS.</translation>
    </message>
    <message>
      <source>With PRODUCTS, each product has its formula and its limits in that table. Clear {names}, or the table.</source>
      <translation>Com PRODUCTS, cada produto tem a sua fórmula e os seus limites nessa tabela. Limpe {names}, ou retire a tabela.</translation>
    </message>
    <message>
      <source>Formula</source>
      <translation>Fórmula</translation>
    </message>
    <message>
      <source>It gives a sample's need. Name columns in double quotes, and use + - * / ^, comparisons, min, max and if. Negative results count as 0.</source>
      <translation>Dá a necessidade de uma amostra. Escreva o nome das colunas entre aspas duplas e use + - * / ^, comparações, min, max e se. Resultados negativos contam como 0.</translation>
    </message>
    <message>
      <source>Table of products</source>
      <translation>Tabela de produtos</translation>
    </message>
    <message>
      <source>It replaces the formula. Its columns are product, formula and unit, and optionally min, max, step and price (per kg, t, L or seed, as in the unit).</source>
      <translation>Substitui a fórmula. As colunas são produto, fórmula e unidade e, se quiser, mín, máx, passo e preço (por kg, t, L ou semente, conforme a unidade).</translation>
    </message>
    <message>
      <source>Chance that the rate is enough</source>
      <translation>Chance de a dose ser suficiente</translation>
    </message>
    <message>
      <source>With 0.9 the rate meets the need on nine tenths of the land. By default the rate is the expected need.</source>
      <translation>Com 0,9, a dose atende à necessidade em nove décimos da área. Por padrão, a dose é a necessidade esperada.</translation>
    </message>
    <message>
      <source>It gives the hectares, total and cost of each plot and product.</source>
      <translation>Traz os hectares, o total e o custo de cada talhão e produto.</translation>
    </message>
    <message>
      <source>Each plot and product gets its own file.</source>
      <translation>Cada talhão e produto recebe o seu próprio arquivo.</translation>
    </message>
    <message>
      <source>A smaller rate is raised to this one. A rate under half of it becomes 0 where the land probably needs nothing.</source>
      <translation>Uma dose menor é elevada a este valor. Uma dose abaixo da metade dele passa a 0 onde a área provavelmente não precisa de nada.</translation>
    </message>
    <message>
      <source>Each cell of this size gets one rate. If empty, it is {width} m.</source>
      <translation>Cada célula desse tamanho recebe uma dose. Em branco, vale {width} m.</translation>
    </message>
    <message>
      <source>It has the samples' CRS, and a band for each product.</source>
      <translation>Tem o SRC das amostras e uma banda por produto.</translation>
    </message>
    <message>
      <source>Prescription from maps</source>
      <translation>Prescrição a partir de mapas</translation>
    </message>
    <message>
      <source>Turns rasters, such as imagery, yields or zones, and your formula into rates for a controller.
For a laboratory sheet use Prescription from samples: maps are smooth and hide the poor spots, so you would buy too little.
Nitrogen by an image of the crop could be 200 * (0.9 - "NDVI") in kg/ha.
Save the polygons as a shapefile, or choose a folder for ISOXML. No real terminal has been tried: check the rates on yours before you apply them.</source>
      <translation>Transforma rasters, como imagens, mapas de colheita ou zonas, e a sua fórmula em doses para o controlador.
Para um laudo de laboratório, use Prescrição a partir de amostras: os mapas são suavizados e escondem as manchas pobres, e você compraria menos do que precisa.
A dose de nitrogênio a partir de uma imagem da lavoura poderia ser 200 * (0,9 - "NDVI") em kg/ha.
Salve os polígonos como shapefile, ou escolha uma pasta para o ISOXML. Nenhum monitor real foi testado: confira as doses no seu antes de aplicar.</translation>
    </message>
    <message>
      <source>The first map has no CRS, so a controller could not find the field. Assign its CRS.</source>
      <translation>O primeiro mapa não tem SRC, e assim o controlador não acharia o talhão. Atribua o SRC dele.</translation>
    </message>
    <message>
      <source>Maps</source>
      <translation>Mapas</translation>
    </message>
    <message>
      <source>They may differ in grid and CRS. Each layer gives the band that it shows.</source>
      <translation>Podem ter grades e SRCs diferentes. De cada camada, usa-se a banda que ela mostra.</translation>
    </message>
    <message>
      <source>Name a map's layer, file or field in double quotes, and a band like "soil"@2. Use + - * / ^, comparisons, min, max and if. Negative results count as 0.</source>
      <translation>Escreva o nome da camada, do arquivo ou do atributo de um mapa entre aspas duplas, e uma banda como "solo"@2. Use + - * / ^, comparações, min, max e se. Resultados negativos contam como 0.</translation>
    </message>
    <message>
      <source>A smaller rate is raised to this one, unless it is 0.</source>
      <translation>Uma dose menor é elevada a este valor, a menos que seja 0.</translation>
    </message>
    <message>
      <source>Each cell of this size gets its mean rate. If empty, the first map's cells are used.</source>
      <translation>Cada célula deste tamanho recebe a sua dose média. Se ficar vazio, usam-se as células do primeiro mapa.</translation>
    </message>
    <message>
      <source>It has the first map's CRS.</source>
      <translation>Tem o SRC do primeiro mapa.</translation>
    </message>
    <message>
      <source>Query distribution</source>
      <translation>Consultar distribuição</translation>
    </message>
    <message>
      <source>Answers a new question about a run of Indicator kriging, without kriging again.
Map the risk of passing a limit, the chance of lying in a range, a quantile, or the width of an interval.
The least-loss estimate is for errors that cost more on one side. If over-estimating costs 0.9 and under-estimating 0.1, type 0.9 0.1 to get a cautious, low estimate.</source>
      <translation>Responde a uma nova pergunta sobre uma execução da Krigagem por indicação, sem krigar de novo.
Mapeie o risco de exceder um limiar, a chance de estar em uma faixa, um quantil ou a largura de um intervalo.
A estimativa de perda mínima serve para erros que custam mais de um lado. Se superestimar custa 0,9 e subestimar 0,1, digite 0,9 0,1 para obter uma estimativa baixa e cautelosa.</translation>
    </message>
    <message>
      <source>least loss for costs {over:g} over and {under:g} under</source>
      <translation>perda mínima para custos {over:g} acima e {under:g} abaixo</translation>
    </message>
    <message>
      <source>least-loss estimate</source>
      <translation>estimativa de perda mínima</translation>
    </message>
    <message>
      <source>Probability above</source>
      <translation>Probabilidade acima de</translation>
    </message>
    <message>
      <source>Probability between</source>
      <translation>Probabilidade entre</translation>
    </message>
    <message>
      <source>Interquantile range</source>
      <translation>Intervalo interquantil</translation>
    </message>
    <message>
      <source>Least-loss estimate</source>
      <translation>Estimativa de perda mínima</translation>
    </message>
    <message>
      <source>In VALUES, give the lower number first.</source>
      <translation>Em VALUES, informe primeiro o número menor.</translation>
    </message>
    <message>
      <source>interquantile range</source>
      <translation>intervalo interquantil</translation>
    </message>
    <message>
      <source>Question</source>
      <translation>Pergunta</translation>
    </message>
    <message>
      <source>Choose what to map.</source>
      <translation>Escolha o que mapear.</translation>
    </message>
    <message>
      <source>Limits, levels or costs</source>
      <translation>Limiares, níveis ou custos</translation>
    </message>
    <message>
      <source>Quantiles take levels (by default 0.5), and the range takes two (0.25 0.75). Probability above takes limits, and Probability between takes two. Least loss takes the costs of over- and under-estimating.</source>
      <translation>Os quantis pedem níveis (por padrão, 0,5), e o intervalo pede dois (0,25 0,75). Probabilidade acima de pede limiares, e Probabilidade entre pede dois. A perda mínima pede os custos de superestimar e de subestimar.</translation>
    </message>
    <message>
      <source>Answer</source>
      <translation>Resposta</translation>
    </message>
    <message>
      <source>A band for each number, or pair of numbers.</source>
      <translation>Uma banda para cada número, ou par de números.</translation>
    </message>
    <message>
      <source>This question needs at least one number in VALUES.</source>
      <translation>Esta pergunta precisa de pelo menos um número em VALUES.</translation>
    </message>
    <message>
      <source>This question needs two numbers in VALUES.</source>
      <translation>Esta pergunta precisa de dois números em VALUES.</translation>
    </message>
    <message>
      <source>Map samples</source>
      <translation>Mapear amostras</translation>
    </message>
    <message>
      <source>Makes a finished map of numbers, labels or directions, with its error, contours and a report.
Start here: choose the samples and the field, and run. Add a boundary as the mask, or a limit to get the risk of passing it and the hectares above it.
For a monitoring sheet, choose one analyte and date under Rows to use. For a water table, tick Flow arrows among the outputs.</source>
      <translation>Faz um mapa pronto de números, rótulos ou direções, com o erro, as isolinhas e um relatório.
Comece aqui: escolha as amostras e o atributo, e execute. Acrescente o contorno da área, ou um limiar para obter o risco de ultrapassá-lo e os hectares acima dele.
Em uma planilha de monitoramento, escolha um analito e uma data em Linhas a usar. Para um mapa potenciométrico, marque Setas de fluxo entre as saídas.</translation>
    </message>
    <message>
      <source>{field} is mapped as classes.</source>
      <translation>O atributo {field} é mapeado como classes.</translation>
    </message>
    <message>
      <source>Directions go round in a circle, so {name} has no meaning. Clear it.</source>
      <translation>Direções são dados circulares, por isso {name} não se aplica. Deixe em branco.</translation>
    </message>
    <message>
      <source>Classes have no levels.</source>
      <translation>Classes não têm níveis.</translation>
    </message>
    <message>
      <source>THRESHOLDS is not used, because the field holds classes.</source>
      <translation>THRESHOLDS não é usado, porque o atributo contém classes.</translation>
    </message>
    <message>
      <source>The expected value, or the most probable class.</source>
      <translation>O valor esperado, ou a classe mais provável.</translation>
    </message>
    <message>
      <source>The true value is as likely to be above it as below. It is always shown where values span orders of magnitude.</source>
      <translation>O valor real tem a mesma chance de estar acima ou abaixo dela. É sempre exibida quando os valores abrangem ordens de grandeza.</translation>
    </message>
    <message>
      <source>Expected error</source>
      <translation>Erro esperado</translation>
    </message>
    <message>
      <source>A standard deviation, in the field's units. For labels, the chance that the class is wrong.</source>
      <translation>Um desvio padrão, nas unidades do atributo. Para rótulos, a chance de a classe estar errada.</translation>
    </message>
    <message>
      <source>OUTPUT_STAGES cannot be made. {reason}</source>
      <translation>Não é possível gerar OUTPUT_STAGES. {reason}</translation>
    </message>
    <message>
      <source>Screen samples</source>
      <translation>Triar amostras</translation>
    </message>
    <message>
      <source>Flags suspect samples, each with its reason, and cleans harvests.
A sample is suspect if it stands out from all the values or from its neighbours, or if its place is missing, far off, repeated or outside the mask.
In a yield monitor's raw file, raised headers, narrow swaths, odd speeds and the ends of passes are flagged too.
Nothing is deleted. Look at the flags, and then map the samples that are kept.</source>
      <translation>Marca as amostras suspeitas, cada uma com seu motivo, e limpa dados de colheita.
Uma amostra é suspeita se destoa de todos os valores ou dos vizinhos, ou se sua posição está ausente, afastada, repetida ou fora do contorno.
No arquivo bruto de um monitor de colheita, também são marcados a plataforma levantada, a largura de corte reduzida, as velocidades anormais e as pontas das passadas.
Nada é excluído. Confira as marcações e depois mapeie as amostras mantidas.</translation>
    </message>
    <message>
      <source>Lenient</source>
      <translation>Tolerante</translation>
    </message>
    <message>
      <source>Usual</source>
      <translation>Normal</translation>
    </message>
    <message>
      <source>Strict</source>
      <translation>Rigoroso</translation>
    </message>
    <message>
      <source>{name} has no points with a value in {field}. Check the field, the selection and any filter on the layer.</source>
      <translation>{name} não tem pontos com valor em {field}. Verifique o atributo, a seleção e qualquer filtro da camada.</translation>
    </message>
    <message>
      <source>outside the mask</source>
      <translation>fora do contorno</translation>
    </message>
    <message>
      <source>far from all the other samples</source>
      <translation>longe de todas as outras amostras</translation>
    </message>
    <message>
      <source>has no place</source>
      <translation>sem coordenadas</translation>
    </message>
    <message>
      <source>Every sample lies outside MASK. Check both CRSs, and INPUT_CRS.</source>
      <translation>Todas as amostras estão fora de MASK. Confira os dois SRCs e INPUT_CRS.</translation>
    </message>
    <message>
      <source>{count} [row has|rows have] no value in {field}. [It is|They are] not suspect, and [is|are] kept.</source>
      <translation>{count} [linha não tem|linhas não têm] valor em {field}. [Ela não é suspeita e é mantida|Elas não são suspeitas e são mantidas].</translation>
    </message>
    <message>
      <source>Strictness</source>
      <translation>Rigor</translation>
    </message>
    <message>
      <source>A value is suspect beyond 5, 4 or 3 robust standard deviations.</source>
      <translation>Um valor é suspeito além de 5, 4 ou 3 desvios padrão robustos.</translation>
    </message>
    <message>
      <source>Anything below it is suspect.</source>
      <translation>Tudo o que ficar abaixo dele é suspeito.</translation>
    </message>
    <message>
      <source>Anything above it is suspect.</source>
      <translation>Tudo o que ficar acima dele é suspeito.</translation>
    </message>
    <message>
      <source>Samples outside this boundary are suspect.</source>
      <translation>As amostras fora deste contorno são suspeitas.</translation>
    </message>
    <message>
      <source>Field that names the machine or survey</source>
      <translation>Atributo que identifica a máquina ou o levantamento</translation>
    </message>
    <message>
      <source>Each machine or survey is adjusted to the largest, by comparing them where they meet. The result is the field levelled.</source>
      <translation>Cada máquina ou levantamento é ajustado ao maior, pela comparação dos trechos em que são vizinhos. O resultado é o atributo levelled.</translation>
    </message>
    <message>
      <source>Screened samples</source>
      <translation>Amostras triadas</translation>
    </message>
    <message>
      <source>Every row in order, with the fields suspect (1 or 0) and reason.</source>
      <translation>Todas as linhas, em ordem, com os atributos suspect (1 ou 0) e reason.</translation>
    </message>
    <message>
      <source>Samples that are kept</source>
      <translation>Amostras mantidas</translation>
    </message>
    <message>
      <source>The rows that are not suspect.</source>
      <translation>As linhas que não são suspeitas.</translation>
    </message>
    <message>
      <source>Screening report</source>
      <translation>Relatório da triagem</translation>
    </message>
    <message>
      <source>Suspect rows</source>
      <translation>Linhas suspeitas</translation>
    </message>
    <message>
      <source>screened</source>
      <translation>triagem</translation>
    </message>
    <message>
      <source>kept</source>
      <translation>mantidas</translation>
    </message>
    <message>
      <source>Kept</source>
      <translation>Mantidas</translation>
    </message>
    <message>
      <source>Suspect</source>
      <translation>Suspeitas</translation>
    </message>
    <message>
      <source>Map through time</source>
      <translation>Mapear ao longo do tempo</translation>
    </message>
    <message>
      <source>Maps a monitoring network or repeated surveys, with a map for each date.
Every date helps the others, so a round may miss some sites. The dates are found by the name of their column.
In a laboratory's table, choose one analyte under Rows to use. If the wells have a table of their own, choose it as the layer with the coordinates. Type a limit to get the risk of passing it.
The maps share one legend. To step through them, open the Temporal Controller of QGIS, and set its step to source timestamps.</source>
      <translation>Mapeia uma rede de monitoramento ou levantamentos repetidos, com um mapa para cada data.
Cada data ajuda as outras, por isso podem faltar locais em uma campanha. As datas são encontradas pelo nome da coluna.
Em uma tabela de laboratório, escolha um analito em Linhas a usar. Se os poços estão em outra tabela, escolha-a em Camada com as coordenadas. Digite um limiar para obter o risco de ultrapassá-lo.
Os mapas têm a mesma legenda. Para percorrê-los, abra o Controlador Temporal do QGIS e escolha como passo os carimbos de tempo de origem.</translation>
    </message>
    <message>
      <source>distributions</source>
      <translation>distribuições</translation>
    </message>
    <message>
      <source>It needs the distributions of a numeric field. See VARIABLE.</source>
      <translation>São necessárias as distribuições de um atributo numérico. Veja VARIABLE.</translation>
    </message>
    <message>
      <source>A limit needs the distributions of a numeric field. Clear THRESHOLDS or VARIABLE.</source>
      <translation>Um limiar precisa das distribuições de um atributo numérico. Limpe THRESHOLDS ou VARIABLE.</translation>
    </message>
    <message>
      <source>Mean and area of each date</source>
      <translation>Média e área de cada data</translation>
    </message>
    <message>
      <source>The map's mean, and the m² above the first limit, each with its 90% interval.</source>
      <translation>A média do mapa e os m² acima do primeiro limiar, cada qual com seu intervalo de 90%.</translation>
    </message>
    <message>
      <source>Change</source>
      <translation>Mudança</translation>
    </message>
    <message>
      <source>The estimate of the last date minus that of the first.</source>
      <translation>A estimativa da última data menos a da primeira.</translation>
    </message>
    <message>
      <source>Chance of a rise</source>
      <translation>Probabilidade de aumento</translation>
    </message>
    <message>
      <source>Near 1 the value surely rose, and near 0 it surely fell or stayed at zero.</source>
      <translation>Perto de 1 o valor certamente subiu, e perto de 0 certamente caiu ou ficou em zero.</translation>
    </message>
    <message>
      <source>Sites that could go</source>
      <translation>Locais dispensáveis</translation>
    </message>
    <message>
      <source>The site of rank 1 is needed least. A site's loss is the percentage by which the map's error grows if it is dropped, with all sites of lower rank.</source>
      <translation>O local de rank 1 é o menos necessário. A perda (loss) de um local é o aumento percentual do erro do mapa se ele for dispensado, junto com os de rank menor.</translation>
    </message>
    <message>
      <source>Sampled sites</source>
      <translation>Locais amostrados</translation>
    </message>
    <message>
      <source>Each has its name, visits, and first and last date.</source>
      <translation>Cada um tem seu nome, suas visitas e a primeira e a última data.</translation>
    </message>
    <message>
      <source>The expected value, with a band for each date.</source>
      <translation>O valor esperado, com uma banda para cada data.</translation>
    </message>
    <message>
      <source>A standard deviation, with a band for each date.</source>
      <translation>Um desvio padrão, com uma banda para cada data.</translation>
    </message>
    <message>
      <source>The bands hold every date of the first limit, then of the next.</source>
      <translation>As bandas trazem todas as datas do primeiro limiar, depois as do seguinte.</translation>
    </message>
    <message>
      <source>Number of realisations</source>
      <translation>Número de realizações</translation>
    </message>
    <message>
      <source>They give the trend, and the intervals of the mean and the area.</source>
      <translation>Elas dão a tendência e os intervalos da média e da área.</translation>
    </message>
    <message>
      <source>Chance that the mean has a falling trend</source>
      <translation>Probabilidade de a média ter tendência de queda</translation>
    </message>
    <message>
      <source>sequential Gaussian simulation</source>
      <translation>simulação sequencial gaussiana</translation>
    </message>
    <message>
      <source>Simulate</source>
      <translation>Simular</translation>
    </message>
    <message>
      <source>Draws many equally likely maps, to put error bars on areas.
Each map agrees with the samples and is as rough as the real ground, whereas kriging gives one smooth map. Together they tell how much land lies above a limit or in each class.
No single realisation is the best guess.</source>
      <translation>Gera muitos mapas equiprováveis, para dar margens de erro às áreas.
Cada mapa respeita as amostras e é tão irregular quanto a realidade, enquanto a krigagem dá um único mapa suave. Juntos, dizem qual área fica acima de um limiar ou em cada classe.
Nenhuma realização isolada é a melhor estimativa.</translation>
    </message>
    <message>
      <source>{count} [realisation was|realisations were] drawn by {method}, with the seed {seed}.</source>
      <translation>{count} [realização foi gerada|realizações foram geradas] por {method}, com a semente {seed}.</translation>
    </message>
    <message>
      <source>sequential indicator simulation</source>
      <translation>simulação sequencial por indicação</translation>
    </message>
    <message>
      <source>sequential simulation, the first {count} realisations Gaussian and the rest by indicators</source>
      <translation>simulação sequencial, com as primeiras {count} realizações gaussianas e as demais por indicação</translation>
    </message>
    <message>
      <source>realisation {number}</source>
      <translation>realização {number}</translation>
    </message>
    <message>
      <source>Mean area</source>
      <translation>Área média</translation>
    </message>
    <message>
      <source>Standard deviation of the area</source>
      <translation>Desvio padrão da área</translation>
    </message>
    <message>
      <source>Area, 5% quantile</source>
      <translation>Área, quantil de 5%</translation>
    </message>
    <message>
      <source>Area, 95% quantile</source>
      <translation>Área, quantil de 95%</translation>
    </message>
    <message>
      <source>Classes have no mean or standard deviation. Ask for OUTPUT_FREQUENCIES.</source>
      <translation>Classes não têm média nem desvio padrão. Peça OUTPUT_FREQUENCIES.</translation>
    </message>
    <message>
      <source>Method: {method}.</source>
      <translation>Método: {method}.</translation>
    </message>
    <message>
      <source>realisations</source>
      <translation>realizações</translation>
    </message>
    <message>
      <source>mean of the realisations</source>
      <translation>média das realizações</translation>
    </message>
    <message>
      <source>spread of the realisations</source>
      <translation>dispersão das realizações</translation>
    </message>
    <message>
      <source>frequencies</source>
      <translation>frequências</translation>
    </message>
    <message>
      <source>Area of {name}: {mean} {unit}, with a 90% interval from {low} to {high}.</source>
      <translation>Área de {name}: {mean} {unit}, com intervalo de 90% de {low} a {high}.</translation>
    </message>
    <message>
      <source>areas</source>
      <translation>áreas</translation>
    </message>
    <message>
      <source>Error bars on areas and volumes need 50 or more.</source>
      <translation>As margens de erro de áreas e volumes exigem 50 ou mais.</translation>
    </message>
    <message>
      <source>The area above each value is reported. The default is the middle cut-off.</source>
      <translation>É informada a área acima de cada valor. O padrão é o valor de corte central.</translation>
    </message>
    <message>
      <source>Realisations</source>
      <translation>Realizações</translation>
    </message>
    <message>
      <source>Each is a band.</source>
      <translation>Cada uma é uma banda.</translation>
    </message>
    <message>
      <source>Frequencies</source>
      <translation>Frequências</translation>
    </message>
    <message>
      <source>The share of realisations above each limit, or in each class, from 0 to 1.</source>
      <translation>A fração das realizações acima de cada limiar, ou em cada classe, de 0 a 1.</translation>
    </message>
    <message>
      <source>Mean</source>
      <translation>Média</translation>
    </message>
    <message>
      <source>The average of the realisations of a numeric field.</source>
      <translation>A média das realizações de um atributo numérico.</translation>
    </message>
    <message>
      <source>Standard deviation</source>
      <translation>Desvio padrão</translation>
    </message>
    <message>
      <source>The spread of the realisations of a numeric field.</source>
      <translation>A dispersão das realizações de um atributo numérico.</translation>
    </message>
    <message>
      <source>Total areas</source>
      <translation>Áreas totais</translation>
    </message>
    <message>
      <source>It lists each realisation's area by limit or class, in hectares and layer units squared (m² for longitude and latitude).</source>
      <translation>Lista a área de cada realização por limiar ou classe, em hectares e em unidades da camada ao quadrado (m² para longitude e latitude).</translation>
    </message>
    <message>
      <source>Simulation report</source>
      <translation>Relatório da simulação</translation>
    </message>
    <message>
      <source>{area}, in layer units squared</source>
      <translation>{area}, em unidades da camada ao quadrado</translation>
    </message>
    <message>
      <source>No cell lies near a sample. Check EXTENT, or set FOOTPRINT to the whole extent.</source>
      <translation>Nenhuma célula fica perto de uma amostra. Verifique EXTENT ou escolha toda a extensão em FOOTPRINT.</translation>
    </message>
    <message>
      <source>These rows are those of {count} of the {total} polygons of MASK. The others are left empty.</source>
      <translation>Estas linhas são de {count} dos {total} polígonos de MASK. Os demais ficam vazios.</translation>
    </message>
    <message>
      <source>PIXEL_SIZE is too large for degrees, and is taken as {size:g} m.</source>
      <translation>PIXEL_SIZE é grande demais para graus, e é tratado como {size:g} m.</translation>
    </message>
    <message>
      <source>Grid: {columns} by {rows} cells of size {size}.</source>
      <translation>Grade: {columns} por {rows} células de tamanho {size}.</translation>
    </message>
    <message>
      <source>The barriers cut off {count} [part|parts] with no sample, left empty: {places}.</source>
      <translation>As barreiras isolam {count} [parte|partes] sem amostras, [deixada vazia|deixadas vazias]: {places}.</translation>
    </message>
    <message>
      <source>These rows are those of one plot, whose border MASK does not show. So only the ground near them is mapped. To fill each plot, give a polygon for each.</source>
      <translation>Estas linhas são de um talhão cuja divisa não está em MASK. Por isso só se mapeia o terreno próximo a elas. Para preencher cada talhão, informe um polígono para cada um.</translation>
    </message>
    <message>
      <source>The template sets the cell size and the CRS, so PIXEL_SIZE and TARGET_CRS are not used.</source>
      <translation>O raster de referência define o tamanho da célula e o SRC, por isso PIXEL_SIZE e TARGET_CRS não são usados.</translation>
    </message>
    <message>
      <source>PIXEL_SIZE is in degrees for this CRS, and {size:g} is more than the map has room for. For cells of about {size:g} m, type {degrees}; or choose a projected TARGET_CRS, such as UTM, to give it in metres.</source>
      <translation>Neste SRC, PIXEL_SIZE é em graus, e {size:g} não cabe no mapa. Para células de cerca de {size:g} m, digite {degrees}; ou escolha um sistema projetado em TARGET_CRS, como UTM, para informá-lo em metros.</translation>
    </message>
    <message>
      <source>{count} [cell is|cells are] left empty, because a covariate is missing there or the CRS is not defined.</source>
      <translation>{count} [célula fica vazia|células ficam vazias], pois ali falta uma covariável ou o SRC não é definido.</translation>
    </message>
    <message>
      <source>The whole map is one cell. PIXEL_SIZE is in the units of the output CRS: degrees for longitude and latitude.</source>
      <translation>O mapa inteiro é uma só célula. PIXEL_SIZE está nas unidades do SRC de saída: graus para longitude e latitude.</translation>
    </message>
    <message>
      <source>Of {total} cells, {count} [lies|lie] far from the samples, and [is|are] left empty. To fill the map, give a mask or set FOOTPRINT to the whole extent.</source>
      <translation>De {total} células, {count} [fica|ficam] longe das amostras e [foi deixada vazia|foram deixadas vazias]. Para preencher o mapa, informe um contorno ou escolha toda a extensão em FOOTPRINT.</translation>
    </message>
    <message>
      <source>The extent</source>
      <translation>A extensão</translation>
    </message>
    <message>
      <source>{what} lies far from all samples, so the map would be flat. The samples are around {x:.8g}, {y:.8g} ({crs}), and the map around {east:.8g}, {north:.8g} ({map_crs}). Check both CRSs, INPUT_CRS, the signs of the coordinates, and that x and y are not swapped.</source>
      <translation>{what} está longe de todas as amostras, e o mapa ficaria uniforme. As amostras estão perto de {x:.8g}; {y:.8g} ({crs}), e o mapa, perto de {east:.8g}; {north:.8g} ({map_crs}). Confira os dois SRCs, INPUT_CRS, os sinais das coordenadas e se x e y não estão trocados.</translation>
    </message>
    <message>
      <source>{what} lies far from all samples, at least {distance} away. The results there say nothing. Check it and its CRS.</source>
      <translation>{what} fica longe de todas as amostras, a pelo menos {distance}. Os resultados ali nada dizem. Verifique a posição e o SRC.</translation>
    </message>
    <message>
      <source>{count} target [site has|sites have] no place, [does|do] not fit their CRS or [lacks|lack] a covariate, and [is|are] left empty. Any that barriers cut off from all samples count too.</source>
      <translation>{count} [local|locais] a estimar não [tem|têm] posição, não [condiz|condizem] com o SRC ou não [tem|têm] uma covariável, e [fica vazio|ficam vazios]. Contam também os que barreiras isolam de todas as amostras.</translation>
    </message>
    <message>
      <source>TARGETS holds no sites.</source>
      <translation>TARGETS não contém locais.</translation>
    </message>
    <message>
      <source>Classes have no mean over a polygon. Give points as TARGETS.</source>
      <translation>Classes não têm média em um polígono. Informe pontos em TARGETS.</translation>
    </message>
    <message>
      <source>Dates: {names}.</source>
      <translation>Datas: {names}.</translation>
    </message>
    <message>
      <source>The maps would have {count} cells in all, and the limit is {limit}. Use larger cells or fewer DATES.</source>
      <translation>Os mapas teriam {count} células ao todo, e o limite é {limit}. Use células maiores ou menos DATES.</translation>
    </message>
    <message>
      <source>The target sites have their dates in {name}.</source>
      <translation>Os locais a estimar têm suas datas em {name}.</translation>
    </message>
    <message>
      <source>TARGETS would get {count} rows, and the limit is {limit}. Give fewer sites or fewer DATES.</source>
      <translation>TARGETS teria {count} linhas, e o limite é {limit}. Informe menos locais ou menos DATES.</translation>
    </message>
    <message>
      <source>To get a row for each date instead, remove their column {name}.</source>
      <translation>Para obter uma linha para cada data, remova a coluna {name} dessa camada.</translation>
    </message>
    <message>
      <source>No cell lies in ground that the holes reach. Check LEVELS and EXTENT, or set FOOTPRINT to the whole extent.</source>
      <translation>Nenhuma célula fica em terreno alcançado pelos furos. Confira LEVELS e EXTENT, ou escolha toda a extensão em FOOTPRINT.</translation>
    </message>
    <message>
      <source>Layers: {names}.</source>
      <translation>Camadas: {names}.</translation>
    </message>
    <message>
      <source>The volume would have {count} cells, and the limit is {limit}. Use larger cells or fewer LEVELS.</source>
      <translation>O volume teria {count} células, e o limite é {limit}. Use células maiores ou menos LEVELS.</translation>
    </message>
    <message>
      <source>These layers have no cell in ground that the holes reach, so their bands are empty and are not loaded: {names}.</source>
      <translation>Estas camadas não têm nenhuma célula no terreno que os furos alcançam, por isso suas bandas ficam vazias e não são carregadas: {names}.</translation>
    </message>
    <message>
      <source>Between neighbouring samples, the ways round barriers come out at {share:.0%} of their true length.</source>
      <translation>Entre amostras vizinhas, os caminhos que desviam das barreiras ficam com {share:.0%} do comprimento real.</translation>
    </message>
    <message>
      <source>BARRIERS holds no lines or polygons. Check the layer and its selection.</source>
      <translation>BARRIERS não contém linhas nem polígonos. Confira a camada e a seleção.</translation>
    </message>
    <message>
      <source>BARRIERS has {count} vertices, and the limit is {limit}. Use Simplify, or select those near the samples.</source>
      <translation>BARRIERS tem {count} vértices, e o limite é {limit}. Use Simplificar, ou selecione as que ficam perto das amostras.</translation>
    </message>
    <message>
      <source>BARRIERS lie in no sample's way, and change nothing. If they should, check their CRS.</source>
      <translation>BARRIERS não fica no caminho de nenhuma amostra e não muda nada. Se não era o esperado, confira o SRC.</translation>
    </message>
    <message>
      <source>The barriers divide the samples into {count} parts, which share only their mean and their model.</source>
      <translation>As barreiras dividem as amostras em {count} partes, que só compartilham a média e o modelo.</translation>
    </message>
    <message>
      <source>So values still leak across. Keep only the barriers that matter most.</source>
      <translation>Assim, os valores ainda vazam para o outro lado. Mantenha só as barreiras mais importantes.</translation>
    </message>
    <message>
      <source>{count} [sample lies|samples lie] on or just across a barrier, cut off from the rest, as at {x:.8g}, {y:.8g}. If [it belongs|they belong] on the other side, move the barrier.</source>
      <translation>{count} [amostra fica|amostras ficam] sobre uma barreira ou logo além dela, [isolada|isoladas] das demais, como em {x:.8g}; {y:.8g}. Se [ela pertence|elas pertencem] ao outro lado, mova a barreira.</translation>
    </message>
    <message>
      <source>A barrier ends just short of another at {x:.8g}, {y:.8g}, and values pass through the gap. If that is a slip, snap them together.</source>
      <translation>Uma barreira termina pouco antes de outra em {x:.8g}; {y:.8g}, e os valores passam pela fresta. Se foi um descuido, una as duas.</translation>
    </message>
    <message>
      <source>A barrier ends just short of the mask's edge at {x:.8g}, {y:.8g}, and was drawn on to it.</source>
      <translation>Uma barreira termina pouco antes do contorno em {x:.8g}; {y:.8g}, e foi prolongada até ele.</translation>
    </message>
    <message>
      <source>{count} [collar has|collars have] no elevation, and [takes|take] that of the ground between the neighbours: {names}.</source>
      <translation>{count} [boca não tem|bocas não têm] cota, e [recebe|recebem] a do terreno entre as vizinhas: {names}.</translation>
    </message>
    <message>
      <source>The rows have elevations of their own in {origin}. To use those, clear SURVEYS and rename any column of dips. Or give the collars as PLACES.</source>
      <translation>As linhas têm cotas próprias em {origin}. Para usá-las, limpe SURVEYS e renomeie a coluna de mergulhos, se houver. Ou informe as bocas dos furos em PLACES.</translation>
    </message>
    <message>
      <source>No column is plainly named as the elevation of the collars, but one of these may be: {names}.</source>
      <translation>Nenhuma coluna tem claramente o nome da cota das bocas, mas uma destas pode ser: {names}.</translation>
    </message>
    <message>
      <source>Rename the right one to Z. If none is, give the ground as SURFACE.</source>
      <translation>Renomeie a coluna certa para Z. Se nenhuma for, informe o terreno em SURFACE.</translation>
    </message>
    <message>
      <source>The holes have their lengths from {origin}.</source>
      <translation>Os comprimentos dos furos vêm de {origin}.</translation>
    </message>
    <message>
      <source>Of these holes no row is used, and they do not count as zero: {names}. If one is a barren hole of this deposit, give it an empty row from its top to its end.</source>
      <translation>Nenhuma linha destes furos é usada, e eles não contam como zero: {names}. Se algum for um furo estéril deste depósito, dê a ele uma linha sem valor do topo ao fim.</translation>
    </message>
    <message>
      <source>PLACES gives these collars more than one elevation: {names}. Keep one.</source>
      <translation>PLACES dá mais de uma cota a estas bocas: {names}. Mantenha uma.</translation>
    </message>
    <message>
      <source>The depths are in {depths} and the coordinates in {plan}, so the elevations in {origin} may be in either.</source>
      <translation>As profundidades estão em {depths} e as coordenadas em {plan}, e por isso as cotas de {origin} podem estar em qualquer das duas unidades.</translation>
    </message>
    <message>
      <source>Put them in a column named like Z (m) or Z (ft).</source>
      <translation>Coloque-as em uma coluna com nome como Z (m) ou Z (ft).</translation>
    </message>
    <message>
      <source>SURFACE has no value at any hole. Check its extent and its CRS.</source>
      <translation>SURFACE não tem valor em nenhum furo. Confira a extensão e o SRC.</translation>
    </message>
    <message>
      <source>Only {count} of the {total} collars [has|have] an elevation.</source>
      <translation>Só {count} das {total} bocas [tem|têm] cota.</translation>
    </message>
    <message>
      <source>Put all their elevations in one column named Z, or give the ground as SURFACE.</source>
      <translation>Ponha todas as cotas em uma coluna chamada Z, ou informe o terreno em SURFACE.</translation>
    </message>
    <message>
      <source>A covariate covers only part of {count} [polygon or cell|polygons or cells], down to {share:.0%}. The rest of each is taken to be like that part, so its mean may be far off. Give a covariate that covers them.</source>
      <translation>Uma covariável cobre só parte de {count} [polígono ou célula|polígonos ou células], chegando a {share:.0%}. O restante de cada um é suposto igual a essa parte, e a sua média pode errar muito. Informe uma covariável que os cubra.</translation>
    </message>
    <message>
      <source>The covariate {name} is constant over the samples, so it explains nothing and is left out.</source>
      <translation>A covariável {name} é constante nas amostras, por isso nada explica e é desconsiderada.</translation>
    </message>
    <message>
      <source>Value</source>
      <translation>Valor</translation>
    </message>
    <message>
      <source>A map through time needs points as its samples, and not lines.</source>
      <translation>Um mapa ao longo do tempo precisa de pontos como amostras, e não de linhas.</translation>
    </message>
    <message>
      <source>No column of dates was found. Choose it in DATE_FIELD, or add one with dates like 2024-03-01 or years like 2024.</source>
      <translation>Nenhuma coluna de datas foi encontrada. Escolha-a em DATE_FIELD, ou acrescente uma com datas como 2024-03-01 ou anos como 2024.</translation>
    </message>
    <message>
      <source>The depths may well be in another unit than {unit}, and volumes depend on it.</source>
      <translation>É bem possível que as profundidades não estejam em {unit}, e os volumes dependem disso.</translation>
    </message>
    <message>
      <source>The depths are in feet, and without a CRS the coordinates may be in feet or in metres.</source>
      <translation>As profundidades estão em pés e, sem SRC, as coordenadas podem estar em pés ou em metros.</translation>
    </message>
    <message>
      <source>{kind} were read from {origin}, and run from {low} to {high} {unit}, in {count} [hole|holes].</source>
      <translation>{kind} foram lidas de {origin} e vão de {low} a {high} {unit}, em {count} [furo|furos].</translation>
    </message>
    <message>
      <source>Classes have no zero. Clear BLANKS, or give those intervals a label.</source>
      <translation>Classes não têm zero. Limpe BLANKS, ou dê um rótulo a esses intervalos.</translation>
    </message>
    <message>
      <source>BLANKS needs intervals, each with a top and a bottom.</source>
      <translation>BLANKS exige intervalos, cada um com topo e base.</translation>
    </message>
    <message>
      <source>Set DEPTH_UNIT.</source>
      <translation>Defina DEPTH_UNIT.</translation>
    </message>
    <message>
      <source>Give INPUT_CRS. For a local grid, any in its unit will do.</source>
      <translation>Informe INPUT_CRS. Para uma malha local, serve qualquer um na mesma unidade.</translation>
    </message>
    <message>
      <source>All samples lie in one hole. A volume needs holes at several places.</source>
      <translation>Todas as amostras estão em um só furo. Um volume precisa de furos em vários locais.</translation>
    </message>
    <message>
      <source>All samples lie at one depth. Check DEPTH_FIELD, or use Map samples.</source>
      <translation>Todas as amostras estão na mesma profundidade. Confira DEPTH_FIELD ou use Mapear amostras.</translation>
    </message>
    <message>
      <source>No row has both a value and a depth. Check FIELD and DEPTH_FIELD.</source>
      <translation>Nenhuma linha tem valor e profundidade ao mesmo tempo. Confira FIELD e DEPTH_FIELD.</translation>
    </message>
    <message>
      <source>{count} [row has|rows have] no depth, and [was|were] skipped: {rows}.</source>
      <translation>{count} [linha não tem|linhas não têm] profundidade e [foi ignorada|foram ignoradas]: {rows}.</translation>
    </message>
    <message>
      <source>The depths state no unit and are taken as {unit}, but the column {column} is in another. Set DEPTH_UNIT.</source>
      <translation>As profundidades não indicam unidade e são tomadas em {unit}, mas a coluna {column} está em outra. Defina DEPTH_UNIT.</translation>
    </message>
    <message>
      <source>No depth is above zero. If they count upwards, as elevations do, set VERTICAL.</source>
      <translation>Nenhuma profundidade é maior que zero. Se elas crescem para cima, como cotas, defina VERTICAL.</translation>
    </message>
    <message>
      <source>Most samples have an x and y of their own, so each counts as a hole. If they lie in inclined holes, name those in {name}, or the error bars will be too narrow.</source>
      <translation>A maioria das amostras tem x e y próprios, e por isso cada uma conta como um furo. Se estão em furos inclinados, identifique-os em {name}, ou as margens de erro ficarão estreitas demais.</translation>
    </message>
    <message>
      <source>{count} intervals were cut into {composites} composites of {length} {unit}.</source>
      <translation>{count} intervalos foram regularizados em {composites} compostas de {length} {unit}.</translation>
    </message>
    <message>
      <source>Where these holes run through rock that another has a value for, their blanks do not count: {names}.</source>
      <translation>Onde estes furos atravessam rocha para a qual outro tem valor, os seus intervalos sem valor não contam: {names}.</translation>
    </message>
    <message>
      <source>{count} [hole has|holes have] a collar and no interval, and [counts|count] as zero from end to end: {names}. Remove from PLACES any that were not drilled, or whose assays are missing.</source>
      <translation>{count} [furo tem|furos têm] boca e nenhum intervalo, e [conta|contam] como zero de ponta a ponta: {names}. Retire de PLACES os que não foram perfurados ou cujas análises estão faltando.</translation>
    </message>
    <message>
      <source>The depths are taken as {unit}, and so span {extent} m. An automatic model does not depend on that. For volumes, or for a typed model, set DEPTH_UNIT.</source>
      <translation>As profundidades são consideradas em {unit}, e assim abrangem {extent} m. Um modelo automático não depende disso. Para volumes, ou para um modelo digitado, defina DEPTH_UNIT.</translation>
    </message>
    <message>
      <source>Elevations</source>
      <translation>As cotas</translation>
    </message>
    <message>
      <source>Depths</source>
      <translation>As profundidades</translation>
    </message>
    <message>
      <source>Type one of their fields in FIELD_NAME, under the advanced parameters. Or load that sheet as a layer, and choose it in INPUT.</source>
      <translation>Digite um dos atributos delas em FIELD_NAME, nos parâmetros avançados. Ou carregue essa aba como camada e escolha-a em INPUT.</translation>
    </message>
    <message>
      <source>{name} has no depths: its points have no Z, and none of its columns is named like a depth ({columns}). Choose the column in DEPTH_FIELD. If each layer has a column, name them like Ca_0_20 and Ca_20_40.</source>
      <translation>{name} não tem profundidades: os pontos não têm Z, e nenhuma coluna tem nome de profundidade ({columns}). Escolha a coluna em DEPTH_FIELD. Se cada camada tem uma coluna, use nomes como Ca_0_20 e Ca_20_40.</translation>
    </message>
    <message>
      <source>In the column {column} of {table}, text counts as an empty cell: {examples}.</source>
      <translation>Na coluna {column} de {table}, texto conta como célula vazia: {examples}.</translation>
    </message>
    <message>
      <source>the names {names}</source>
      <translation>nomes de colunas ({names})</translation>
    </message>
    <message>
      <source>the Z of the points</source>
      <translation>Z dos pontos</translation>
    </message>
    <message>
      <source>By their names, {top} and {bottom} are depths along the holes. Swapped and read as elevations, they would turn the logs upside down.</source>
      <translation>Pelos nomes, {top} e {bottom} são profundidades ao longo dos furos. Trocadas e lidas como cotas, elas virariam os perfis de cabeça para baixo.</translation>
    </message>
    <message>
      <source>Choose {top} in DEPTH_FIELD, and {bottom} in BOTTOM_FIELD.</source>
      <translation>Escolha {top} em DEPTH_FIELD, e {bottom} em BOTTOM_FIELD.</translation>
    </message>
    <message>
      <source>The chosen field is one of the collars, because QGIS lists the fields of only one sheet of {file}. The intervals are on other sheets: {sheets}.</source>
      <translation>O atributo escolhido é das bocas dos furos, porque o QGIS lista os atributos de uma só aba de {file}. Os intervalos estão em outras abas: {sheets}.</translation>
    </message>
    <message>
      <source>No row with a value has both {top} and {bottom}, so each is a sample at one point, at {name}.</source>
      <translation>Nenhuma linha com valor tem {top} e {bottom} ao mesmo tempo, então cada uma é uma amostra pontual, em {name}.</translation>
    </message>
    <message>
      <source>Either way, give the workbook as PLACES too.</source>
      <translation>Nos dois casos, informe a pasta de trabalho também em PLACES.</translation>
    </message>
    <message>
      <source>In the column {column} of {table}: {problem}</source>
      <translation>Na coluna {column} de {table}: {problem}</translation>
    </message>
    <message>
      <source>{count} target [site lies|sites lie] far above or below all samples. Check the unit and the direction of their depths.</source>
      <translation>{count} [local a estimar fica|locais a estimar ficam] muito acima ou abaixo de todas as amostras. Confira a unidade e o sentido das profundidades.</translation>
    </message>
    <message>
      <source>Each row lies at its elevation in {origin}.</source>
      <translation>Cada linha fica na cota que tem em {origin}.</translation>
    </message>
    <message>
      <source>The depths are written in {own}, and DEPTH_UNIT makes them {unit}.</source>
      <translation>As profundidades estão escritas em {own}, e DEPTH_UNIT as trata como {unit}.</translation>
    </message>
    <message>
      <source>{count} [row has|rows have] a depth and no elevation: {rows}. Fill them in, leave them out with FILTER, or set VERTICAL to depth.</source>
      <translation>{count} [linha tem|linhas têm] profundidade, mas não cota: {rows}. Preencha as cotas, exclua essas linhas com FILTER ou escolha profundidade em VERTICAL.</translation>
    </message>
    <message>
      <source>The layers are depths below the ground, so the elevations in {names} are not used. For beds that lie flat under uneven ground, set VERTICAL to elevation.</source>
      <translation>As camadas são profundidades abaixo do terreno, por isso as cotas em {names} não são usadas. Para camadas horizontais sob terreno acidentado, defina VERTICAL como cota.</translation>
    </message>
    <message>
      <source>These holes are inclined, so lengths along them are not depths: {names}.</source>
      <translation>Estes furos são inclinados, e por isso as distâncias ao longo deles não são profundidades: {names}.</translation>
    </message>
    <message>
      <source>Give each row its elevation in a column named z, or give SURVEYS.</source>
      <translation>Dê a cada linha a sua cota, em uma coluna chamada z, ou informe SURVEYS.</translation>
    </message>
    <message>
      <source>SURVEYS needs lengths along the holes, and not elevations. Check DEPTH_FIELD.</source>
      <translation>SURVEYS exige distâncias ao longo dos furos, e não cotas. Confira DEPTH_FIELD.</translation>
    </message>
    <message>
      <source>The collars have their elevations from {origin}.</source>
      <translation>As cotas das bocas dos furos vêm de {origin}.</translation>
    </message>
    <message>
      <source>These holes start far below the collars beside them, as from underground or in a pit, and do not shape the ground surface: {names}.</source>
      <translation>Estes furos começam muito abaixo das bocas vizinhas, como em subsolo ou em uma cava, e não definem a superfície do terreno: {names}.</translation>
    </message>
    <message>
      <source>The dips have both signs, so {count} of the {total} holes would go up and end in the air: {names}.</source>
      <translation>Os mergulhos têm os dois sinais, de modo que {count} dos {total} furos subiriam e terminariam no ar: {names}.</translation>
    </message>
    <message>
      <source>If all holes go down, give all dips one sign, as ABS does in a spreadsheet.</source>
      <translation>Se todos os furos descem, dê o mesmo sinal a todos os mergulhos, como faz ABS em uma planilha.</translation>
    </message>
    <message>
      <source>VERTICAL says how the table counts. These holes are mapped in elevations.</source>
      <translation>VERTICAL diz como a tabela conta. Estes furos são mapeados em cotas.</translation>
    </message>
    <message>
      <source>VERTICAL asks for elevations, but the intervals count downwards, and no collar has an elevation. Give the collars a column named Z, or clear VERTICAL.</source>
      <translation>VERTICAL pede cotas, mas os intervalos contam para baixo, e nenhuma boca tem cota. Dê às bocas uma coluna chamada Z, ou limpe VERTICAL.</translation>
    </message>
    <message>
      <source>The collars have no elevations, so the layers are depths.</source>
      <translation>As bocas dos furos não têm cota, e por isso as camadas são profundidades.</translation>
    </message>
    <message>
      <source>The column {name} names the holes.</source>
      <translation>A coluna {name} identifica os furos.</translation>
    </message>
    <message>
      <source>FORMULA uses {unknown}, which is none of the maps. Write their names in double quotes: {names}</source>
      <translation>FORMULA usa {unknown}, que não é nenhum dos mapas. Escreva os nomes deles entre aspas duplas: {names}</translation>
    </message>
    <message>
      <source>{name} has {count} [band|bands]: {bands}. Say in FORMULA which one is meant, as in: {example}</source>
      <translation>{name} tem {count} [banda|bandas]: {bands}. Diga em FORMULA qual deve ser usada, como em: {example}</translation>
    </message>
    <message>
      <source>{letter} in FORMULA could be {by_place}, by its place in the list, or {by_name}. Write the name of the map in double quotes.</source>
      <translation>{letter} em FORMULA pode ser {by_place}, pela posição na lista, ou {by_name}. Escreva o nome do mapa entre aspas duplas.</translation>
    </message>
    <message>
      <source>{name} in FORMULA fits several maps: {names}. Write the whole name, or rename one of the layers.</source>
      <translation>{name} em FORMULA corresponde a vários mapas: {names}. Escreva o nome inteiro, ou renomeie uma das camadas.</translation>
    </message>
    <message>
      <source>EDGE_VALUE needs a numeric field, and the outline in MASK.</source>
      <translation>EDGE_VALUE precisa de um atributo numérico e do contorno em MASK.</translation>
    </message>
    <message>
      <source>EDGE_VALUE must lie from MIN_VALUE to MAX_VALUE, and for the logarithm above zero.</source>
      <translation>EDGE_VALUE deve ficar entre MIN_VALUE e MAX_VALUE e, para o logaritmo, acima de zero.</translation>
    </message>
    <message>
      <source>The dates of {field} fall into rounds of sampling: {rounds}.</source>
      <translation>As datas de {field} formam campanhas de amostragem: {rounds}.</translation>
    </message>
    <message>
      <source>{count} [row has|rows have] no value in {field} (NULL, empty, missing or infinite), and [was|were] skipped.</source>
      <translation>{count} [linha não tem|linhas não têm] valor em {field} (NULL, vazio, ausente ou infinito) e [foi ignorada|foram ignoradas].</translation>
    </message>
    <message>
      <source>Each round is one map.</source>
      <translation>Cada campanha é um mapa.</translation>
    </message>
    <message>
      <source>{count} [row is|rows are] marked as suspect by Screen samples.</source>
      <translation>{count} [linha foi marcada como suspeita|linhas foram marcadas como suspeitas] por Triar amostras.</translation>
    </message>
    <message>
      <source>{field} is screened as a yield monitor's harvest.</source>
      <translation>A triagem trata {field} como dados de um monitor de colheita.</translation>
    </message>
    <message>
      <source>Such rows are used here. To skip them, set FILTER to: "suspect" = 0</source>
      <translation>Linhas assim são usadas aqui. Para ignorá-las, preencha FILTER com: "suspect" = 0</translation>
    </message>
    <message>
      <source>These columns of the monitor are used: {names}.</source>
      <translation>Estas colunas do monitor são usadas: {names}.</translation>
    </message>
    <message>
      <source>Speed and swath were not both found. If the file has them, name their columns speed and swath.</source>
      <translation>Falta a velocidade ou a largura de corte. Se o arquivo as tem, dê às colunas os nomes velocidade e largura.</translation>
    </message>
    <message>
      <source>{field} is not levelled. To map the machines at one level, choose levelled.</source>
      <translation>O atributo {field} não está nivelado. Para mapear as máquinas no mesmo nível, escolha levelled.</translation>
    </message>
    <message>
      <source>Such rows of a harvest are skipped.</source>
      <translation>Em uma colheita, linhas assim são ignoradas.</translation>
    </message>
    <message>
      <source>Some labels of {name} differ only in letter case: {labels}.</source>
      <translation>Alguns rótulos de {name} diferem só em maiúsculas e minúsculas: {labels}.</translation>
    </message>
    <message>
      <source>The secondary values in VALIDATION are not used. To use them, add its rows to the secondary samples.</source>
      <translation>Os valores secundários de VALIDATION não são usados. Para usá-los, acrescente as suas linhas às amostras secundárias.</translation>
    </message>
    <message>
      <source>Hold-out non-detects are scored as half their limit, and other intervals as their limit, which can distort the scores.</source>
      <translation>Os valores não detectados das amostras de teste são avaliados como metade do limite, e os outros intervalos como o próprio limite, o que pode distorcer as métricas.</translation>
    </message>
    <message>
      <source>They are taken as the same label.</source>
      <translation>Eles são tratados como o mesmo rótulo.</translation>
    </message>
    <message>
      <source>{table} needs columns named like depth, azimuth and dip, and has: {names}.</source>
      <translation>{table} exige colunas com nomes como profundidade, azimute e mergulho, e tem: {names}.</translation>
    </message>
    <message>
      <source>The rows have their own elevations, but the x and y of their collars.</source>
      <translation>As linhas têm cotas próprias, mas o x e o y das bocas dos furos.</translation>
    </message>
    <message>
      <source>In SURVEYS: {problem}</source>
      <translation>Em SURVEYS: {problem}</translation>
    </message>
    <message>
      <source>{count} [hole follows|holes follow] the columns {azimuth} and {dip} of {table}.</source>
      <translation>{count} [furo segue|furos seguem] as colunas {azimuth} e {dip} de {table}.</translation>
    </message>
    <message>
      <source>Holes at several places share these names, so their surveys cannot be told apart: {names}. Give each hole a name of its own.</source>
      <translation>Furos em vários locais têm estes mesmos nomes, e não é possível distinguir os seus desvios: {names}. Dê a cada furo um nome exclusivo.</translation>
    </message>
    <message>
      <source>{count} [hole has|holes have] no survey, and [is|are] taken as vertical: {names}.</source>
      <translation>{count} [furo não tem|furos não têm] desvio informado, e [é tratado como vertical|são tratados como verticais]: {names}.</translation>
    </message>
    <message>
      <source>The rows have no elevations of their own, and x and y change down these holes: {names}.</source>
      <translation>As linhas não têm cotas próprias, e x e y mudam ao longo destes furos: {names}.</translation>
    </message>
    <message>
      <source>Give each row its own x, y and z, or its depths and its collar's x and y.</source>
      <translation>Dê a cada linha seus próprios x, y e z, ou suas profundidades e o x e o y da boca do furo.</translation>
    </message>
    <message>
      <source>SURVEYS needs the names of the holes. Choose them in ID_FIELD.</source>
      <translation>SURVEYS exige os nomes dos furos. Escolha-os em ID_FIELD.</translation>
    </message>
    <message>
      <source>By {name}, the holes are inclined.</source>
      <translation>Segundo {name}, os furos são inclinados.</translation>
    </message>
    <message>
      <source>Give their directions beside it, in a column named azimuth. If it is not the dip of the holes, rename it.</source>
      <translation>Informe as direções ao lado, em uma coluna chamada azimute. Se não for o mergulho dos furos, renomeie a coluna.</translation>
    </message>
    <message>
      <source>The holes are placed without these columns of {table}: {names}.</source>
      <translation>Os furos são posicionados sem estas colunas de {table}: {names}.</translation>
    </message>
    <message>
      <source>No row of SURVEYS names a hole of the samples, such as {names}. Check ID_FIELD.</source>
      <translation>Nenhuma linha de SURVEYS cita um furo das amostras, como {names}. Confira ID_FIELD.</translation>
    </message>
    <message>
      <source>If {name} is of beds or joints, and not of the holes, rename that column.</source>
      <translation>Se {name} é de camadas ou fraturas, e não dos furos, renomeie essa coluna.</translation>
    </message>
    <message>
      <source>The angles in {name} are gentle, and change down the holes. If they are those of the holes, give this table as SURVEYS too.</source>
      <translation>Os ângulos em {name} são baixos e mudam ao longo dos furos. Se são os dos furos, informe esta tabela também em SURVEYS.</translation>
    </message>
    <message>
      <source>These columns of {table} do not steer the holes: {names}. That takes a pair named azimuth and dip.</source>
      <translation>Estas colunas de {table} não orientam os furos: {names}. Para isso é preciso um par chamado azimute e mergulho.</translation>
    </message>
    <message>
      <source>LEGENDS needs the column field, and any of title, unit, limits and labels.</source>
      <translation>LEGENDS precisa da coluna “atributo” e de ao menos uma entre título, unidade, limites e classes.</translation>
    </message>
    <message>
      <source>These columns of LEGENDS are not used: {names}.</source>
      <translation>Estas colunas de LEGENDS não são usadas: {names}.</translation>
    </message>
    <message>
      <source>It has no title, unit or limits. Fill it in, or remove it.</source>
      <translation>Ela não tem título, unidade nem limites. Preencha-a ou remova-a.</translation>
    </message>
    <message>
      <source>Give up to {most} limits, each above the one before.</source>
      <translation>Informe até {most} limites, em ordem crescente.</translation>
    </message>
    <message>
      <source>It has {limits} limits and {labels} labels. Give one label more than limits, separated by semicolons.</source>
      <translation>Ela tem {limits} limites e {labels} classes. Informe uma classe a mais que os limites, separadas por ponto e vírgula.</translation>
    </message>
    <message>
      <source>Give each class a label of its own.</source>
      <translation>Dê um nome diferente a cada classe.</translation>
    </message>
    <message>
      <source>The row "{name}" of LEGENDS cannot be used.</source>
      <translation>A linha "{name}" de LEGENDS não pode ser usada.</translation>
    </message>
    <message>
      <source>It names no field.</source>
      <translation>Ela não indica o atributo.</translation>
    </message>
    <message>
      <source>Another row names the same field. Keep one.</source>
      <translation>Outra linha indica o mesmo atributo. Deixe só uma.</translation>
    </message>
    <message>
      <source>MASK holds no polygons. Check the layer and its selection.</source>
      <translation>MASK não contém polígonos. Verifique a camada e a sua seleção.</translation>
    </message>
    <message>
      <source>The points of MASK were joined in order into one outline.</source>
      <translation>Os pontos de MASK foram ligados em ordem, formando um contorno.</translation>
    </message>
    <message>
      <source>Where MASK_FIELD is empty, each shape is a plot of its own: {names}.</source>
      <translation>Onde MASK_FIELD está vazio, cada feição é um talhão à parte: {names}.</translation>
    </message>
    <message>
      <source>The rings of MASK are marked to be blanked inside, and are taken as the area to map.</source>
      <translation>Os anéis de MASK estão marcados para ter o interior apagado, e são tratados como a área a mapear.</translation>
    </message>
    <message>
      <source>MASK holds no polygons, and its points, joined in order, make no outline that does not cross itself. List the vertices in order around the area, or give polygons.</source>
      <translation>MASK não tem polígonos, e seus pontos, ligados em ordem, não formam um contorno que não se cruze. Liste os vértices em ordem ao redor da área ou forneça polígonos.</translation>
    </message>
    <message>
      <source>Unnamed</source>
      <translation>Sem nome</translation>
    </message>
    <message>
      <source>{count} invalid [polygon|polygons] of MASK [was|were] skipped, as Processing is set to do.</source>
      <translation>{count} [polígono inválido|polígonos inválidos] de MASK [foi ignorado|foram ignorados], conforme a configuração do Processamento.</translation>
    </message>
    <message>
      <source>A line of MASK is not closed, so it encloses no polygon. Close it, or give polygons.</source>
      <translation>Uma linha de MASK não está fechada e não delimita nenhum polígono. Feche-a ou forneça polígonos.</translation>
    </message>
    <message>
      <source>A line of MASK ends short of its start, and was closed.</source>
      <translation>Uma linha de MASK termina antes de voltar ao início e foi fechada.</translation>
    </message>
    <message>
      <source>The column "{own}" of the samples is matched with "{other}" of PLACES.</source>
      <translation>A coluna "{own}" das amostras foi associada a "{other}" de PLACES.</translation>
    </message>
    <message>
      <source>{count} [row got its|rows got their] place from PLACES.</source>
      <translation>{count} [linha recebeu|linhas receberam] as coordenadas de PLACES.</translation>
    </message>
    <message>
      <source>The columns {x} and {y} lie far from PLACES, and are not used as coordinates.</source>
      <translation>As colunas {x} e {y} ficam longe de PLACES, e não são usadas como coordenadas.</translation>
    </message>
    <message>
      <source>{key} alone does not tell the places apart, so rows are matched to PLACES by {columns} too.</source>
      <translation>{key} sozinho não distingue os locais, por isso as linhas são ligadas a PLACES também por {columns}.</translation>
    </message>
    <message>
      <source>No row finds its place: the samples have keys such as {own}, and PLACES has {other}. Check ID_FIELD and PLACES_ID_FIELD.</source>
      <translation>Não foram encontradas as coordenadas de nenhuma linha: as amostras têm chaves como {own}, e PLACES tem {other}. Confira ID_FIELD e PLACES_ID_FIELD.</translation>
    </message>
    <message>
      <source>Only {count} of {total} rows [finds its|find their] place. The others have keys such as {own}, and PLACES has {other}.</source>
      <translation>Só {count} de {total} linhas [encontra|encontram] o seu local. As outras têm chaves como {own}, e PLACES tem {other}.</translation>
    </message>
    <message>
      <source>Add the missing places, or spell their names alike in both tables.</source>
      <translation>Acrescente os locais que faltam, ou escreva os nomes do mesmo modo nas duas tabelas.</translation>
    </message>
    <message>
      <source>{count} [row was|rows were] skipped, because PLACES has no place for {keys} of their keys: {names}. Add those, or correct their spelling.</source>
      <translation>{count} [linha foi ignorada|linhas foram ignoradas], porque PLACES não tem local para {keys} de suas chaves: {names}. Acrescente-as ou corrija a grafia.</translation>
    </message>
    <message>
      <source>{count} [row has|rows have] no place, and [was|were] skipped: the column {column} marks [it|them] as quality control.</source>
      <translation>{count} [linha não tem|linhas não têm] local e [foi ignorada|foram ignoradas]: a coluna {column} [a|as] marca como controle de qualidade.</translation>
    </message>
    <message>
      <source>In PLACES: {problem}</source>
      <translation>Em PLACES: {problem}</translation>
    </message>
    <message>
      <source>PLACES gives "{key}" more than one place. Keep one. If another column tells them apart, give it the same name in both tables.</source>
      <translation>PLACES dá mais de um local a "{key}". Mantenha só um. Se outra coluna os distingue, dê a ela o mesmo nome nas duas tabelas.</translation>
    </message>
    <message>
      <source>{name} claims the CRS {crs}, and its coordinates are no degrees.</source>
      <translation>{name} declara o SRC {crs}, e as suas coordenadas não são graus.</translation>
    </message>
    <message>
      <source>They fit the other inputs in {crs}, and are taken to be in it.</source>
      <translation>Elas condizem com as outras entradas em {crs}, e são consideradas nesse SRC.</translation>
    </message>
    <message>
      <source>{count} [row lies|rows lie] far from all the others, and [was|were] skipped: {rows}. Correct [its|their] coordinates, or set KEEP_STRAYS if [it is|they are] right.</source>
      <translation>{count} [linha está|linhas estão] longe de todas as outras e [foi ignorada|foram ignoradas]: {rows}. Corrija as coordenadas ou marque KEEP_STRAYS se estiverem certas.</translation>
    </message>
    <message>
      <source>INPUT_CRS overrides the layer's own CRS, {crs}.</source>
      <translation>INPUT_CRS prevalece sobre o SRC da própria camada, {crs}.</translation>
    </message>
    <message>
      <source>{name} lies at the samples only in {crs}, and is taken to be in it.</source>
      <translation>{name} só coincide com as amostras em {crs} e é considerado nesse SRC.</translation>
    </message>
    <message>
      <source>The samples have no CRS, and are taken to be in {crs}. If that is wrong, give theirs in INPUT_CRS.</source>
      <translation>As amostras não têm SRC e são consideradas em {crs}. Se isso estiver errado, informe o SRC delas em INPUT_CRS.</translation>
    </message>
    <message>
      <source>The degrees fit the rest only as south or west, and were given their minus signs.</source>
      <translation>Os graus só condizem com o restante como sul ou oeste e receberam o sinal de menos.</translation>
    </message>
    <message>
      <source>They are taken as WGS 84 degrees.</source>
      <translation>Elas são tratadas como graus WGS 84.</translation>
    </message>
    <message>
      <source>MASK_FIELD names the plots of MASK. Give that layer, or clear it.</source>
      <translation>MASK_FIELD dá nome aos talhões de MASK. Informe essa camada, ou deixe-o vazio.</translation>
    </message>
    <message>
      <source>These plots have no area: {names}. Correct them in MASK.</source>
      <translation>Estes talhões não têm área: {names}. Corrija-os em MASK.</translation>
    </message>
    <message>
      <source>{count} [sample lies|samples lie] just outside the plots, and [counts|count] for the nearest.</source>
      <translation>{count} [amostra fica|amostras ficam] logo fora dos talhões, e [conta|contam] para o mais próximo.</translation>
    </message>
    <message>
      <source>{count} [sample lies|samples lie] in no plot, and so [sets|set] the level of none.</source>
      <translation>{count} [amostra fica|amostras ficam] fora de todos os talhões, e não [entra|entram] no nível de nenhum.</translation>
    </message>
    <message>
      <source>The plots {first} and {second} overlap. That ground goes to {first}.</source>
      <translation>Os talhões {first} e {second} se sobrepõem. Essa área fica com {first}.</translation>
    </message>
    <message>
      <source>The plot {second} lies wholly under others, such as {first}. Remove it from MASK, or select the plots to map.</source>
      <translation>O talhão {second} está todo coberto por outros, como {first}. Retire-o de MASK, ou selecione os talhões a mapear.</translation>
    </message>
    <message>
      <source>These lines have a coordinate that cannot be read, so their place is looked up in PLACES: {lines}.</source>
      <translation>Estas linhas têm uma coordenada ilegível, por isso seu local é buscado em PLACES: {lines}.</translation>
    </message>
    <message>
      <source>These lines of {name} are not used, and have a coordinate that cannot be read: {lines}.</source>
      <translation>Estas linhas de {name} não são usadas, e têm uma coordenada ilegível: {lines}.</translation>
    </message>
    <message>
      <source>The lines are sampled every {step} map units.</source>
      <translation>As linhas são amostradas a cada {step} unidades do mapa.</translation>
    </message>
    <message>
      <source>{name} must hold points. Turn lines or polygons into points first, with Centroids or Extract vertices.</source>
      <translation>{name} deve conter pontos. Antes, converta linhas ou polígonos em pontos, com Centroides ou Extrair vértices.</translation>
    </message>
    <message>
      <source>The geometry of the samples has no Z. Untick USE_Z, and choose a field.</source>
      <translation>A geometria das amostras não tem Z. Desmarque USE_Z e escolha um atributo.</translation>
    </message>
    <message>
      <source>QGIS shows broken accents in {name}, so it is read as Windows-1252.</source>
      <translation>O QGIS mostra acentos corrompidos em {name}, por isso a leitura é feita em Windows-1252.</translation>
    </message>
    <message>
      <source>The layer given as {name} cannot be opened. Check its path and its format.</source>
      <translation>A camada informada como {name} não pode ser aberta. Confira o caminho e o formato.</translation>
    </message>
    <message>
      <source>The columns {x} and {y} of {name} are used as coordinates.</source>
      <translation>As colunas {x} e {y} de {name} são usadas como coordenadas.</translation>
    </message>
    <message>
      <source>{count} [feature|features] of {name} [has|have] several points. Each point counts on its own, with the feature's attributes.</source>
      <translation>{count} [feição|feições] de {name} [tem|têm] vários pontos. Cada ponto conta separadamente, com os atributos da feição.</translation>
    </message>
    <message>
      <source>{name} has several layers. Only the first, "{first}", is used, and not: {others}. Load the one that you want, or merge them.</source>
      <translation>{name} tem várias camadas. Só a primeira, "{first}", é usada, e não: {others}. Carregue a que deseja ou mescle-as.</translation>
    </message>
    <message>
      <source>The field "{name}" is the column "{column}".</source>
      <translation>O atributo "{name}" é a coluna "{column}".</translation>
    </message>
    <message>
      <source>The raster {name} cannot be read.</source>
      <translation>Não é possível ler o raster {name}.</translation>
    </message>
    <message>
      <source>The raster {name} holds {code}, a usual code for missing data.</source>
      <translation>O raster {name} contém {code}, um código usual de dado ausente.</translation>
    </message>
    <message>
      <source>Those cells are taken as empty.</source>
      <translation>Essas células são tratadas como vazias.</translation>
    </message>
    <message>
      <source>{name} must be a raster file that can be opened. Export a web layer to GeoTIFF first.</source>
      <translation>{name} deve ser um arquivo raster que possa ser aberto. Exporte antes uma camada da web para GeoTIFF.</translation>
    </message>
    <message>
      <source>The raster {name} is rotated, flipped or not georeferenced. Warp it to a north-up grid first.</source>
      <translation>O raster {name} está girado, invertido ou sem georreferenciamento. Antes, reprojete-o para uma grade com o norte para cima.</translation>
    </message>
    <message>
      <source>The raster {name} has {count} bands, and nothing says which to use: {bands}. Choose a layer that shows that band alone, as set under Layer Properties, Symbology. In a script or a model, first take that band out with Rearrange bands.</source>
      <translation>O raster {name} tem {count} bandas, e nada diz qual usar: {bands}. Escolha uma camada que mostre só essa banda, o que se ajusta em Propriedades da camada, Simbologia. Em um script ou modelo, separe antes essa banda com Reorganizar bandas.</translation>
    </message>
    <message>
      <source>Of {name}, band {band} is used.</source>
      <translation>De {name}, usa-se a banda {band}.</translation>
    </message>
    <message>
      <source>{rows} rows of {name} share both a site and a date with others, and were averaged into {places} [visit|visits].</source>
      <translation>{rows} linhas de {name} têm o mesmo local e a mesma data que outras, e foram reunidas, pela média, em {places} [visita|visitas].</translation>
    </message>
    <message>
      <source>{name}: {count} sample [place is|places are] used.</source>
      <translation>{name}: [é usado|são usados] {count} [local amostrado|locais amostrados].</translation>
    </message>
    <message>
      <source>REPEATS combines rows that differ in {columns}.</source>
      <translation>REPEATS combina linhas que diferem em {columns}.</translation>
    </message>
    <message>
      <source>{rows} rows of {name} are duplicates: they share {places} [place|places], and were averaged [there|at each].</source>
      <translation>{rows} linhas de {name} são duplicadas: compartilham {places} [local|locais], e [nele|em cada um] foi usada a média.</translation>
    </message>
    <message>
      <source>their sum</source>
      <translation>a soma delas</translation>
    </message>
    <message>
      <source>the highest</source>
      <translation>o maior valor</translation>
    </message>
    <message>
      <source>the lowest</source>
      <translation>o menor valor</translation>
    </message>
    <message>
      <source>{rows} rows of {name} share {places} [place, which|places, and each] has {kept}.</source>
      <translation>{rows} linhas de {name} compartilham {places} [local, que|locais, e cada um] fica com {kept}.</translation>
    </message>
    <message>
      <source>Or list the dates in FILTER as the table has them, as in {example}.</source>
      <translation>Ou liste as datas em FILTER como estão na tabela, como em {example}.</translation>
    </message>
    <message>
      <source>FILTER and {name} differ only in letter case for {labels}.</source>
      <translation>FILTER e {name} diferem só em maiúsculas e minúsculas para {labels}.</translation>
    </message>
    <message>
      <source>FILTER keeps {count} of {total} rows.</source>
      <translation>FILTER mantém {count} de {total} linhas.</translation>
    </message>
    <message>
      <source>FILTER finds dates of {name} only with the month first.</source>
      <translation>FILTER só encontra datas de {name} com o mês primeiro.</translation>
    </message>
    <message>
      <source>FILTER keeps no row. Check it against what the table holds. {held}</source>
      <translation>FILTER não mantém nenhuma linha. Compare-o com o que a tabela contém. {held}</translation>
    </message>
    <message>
      <source>The dates of {name} are read day first.</source>
      <translation>As datas de {name} são lidas com o dia primeiro.</translation>
    </message>
    <message>
      <source>They are read so.</source>
      <translation>Elas são lidas dessa forma.</translation>
    </message>
    <message>
      <source>FILTER cannot be read ({reason}). Write it like: "analyte" = 'lead' AND "depth" &lt; 20</source>
      <translation>Não foi possível ler FILTER ({reason}). Escreva-o como: "analito" = 'chumbo' AND "profundidade" &lt; 20</translation>
    </message>
    <message>
      <source>FILTER speaks of a field "{name}", and the fields are: {names}. If it is a text to compare with, put it in single quotes: '{name}'.</source>
      <translation>FILTER cita um atributo "{name}", e os atributos são: {names}. Se for um texto a comparar, ponha-o entre aspas simples: '{name}'.</translation>
    </message>
    <message>
      <source>FILTER fails at row {row} ({reason}). Correct it.</source>
      <translation>FILTER falha na linha {row} ({reason}). Corrija-o.</translation>
    </message>
    <message>
      <source>the need</source>
      <translation>a necessidade</translation>
    </message>
    <message>
      <source>FORMULA uses {unknown}, which is no column of the samples. Write their names in double quotes: {names}</source>
      <translation>FORMULA usa {unknown}, que não é coluna das amostras. Escreva os nomes delas entre aspas duplas: {names}</translation>
    </message>
    <message>
      <source>{name} in FORMULA fits several columns: {names}. Write the whole name, or rename one of them.</source>
      <translation>{name} em FORMULA corresponde a várias colunas: {names}. Escreva o nome inteiro, ou renomeie uma delas.</translation>
    </message>
    <message>
      <source>In {count} [row|rows] the formula divides by zero, or has no result. [It was|They were] skipped.</source>
      <translation>Em {count} [linha|linhas] a fórmula divide por zero, ou não tem resultado. [Ela foi ignorada|Elas foram ignoradas].</translation>
    </message>
    <message>
      <source>FORMULA has a result in no row. Check that the same rows hold all its columns, and that it does not divide by zero.</source>
      <translation>FORMULA não tem resultado em nenhuma linha. Confira se as mesmas linhas têm todas as colunas dela, e se ela não divide por zero.</translation>
    </message>
    <message>
      <source>SECONDARY_FIELDS names a field twice, or names FIELD itself. A copy adds nothing.</source>
      <translation>SECONDARY_FIELDS repete um atributo, ou inclui o próprio FIELD. Uma cópia nada acrescenta.</translation>
    </message>
    <message>
      <source>No point of {name} lies where the covariates have values and the CRS is defined. Check their extents and their CRS.</source>
      <translation>Nenhum ponto de {name} fica onde as covariáveis têm valores e o SRC é definido. Verifique as extensões e os SRCs.</translation>
    </message>
    <message>
      <source>{count} [point|points] of {name} [was|were] skipped, because a covariate is missing there, the CRS is not defined, or barriers cut the place off.</source>
      <translation>{count} [ponto|pontos] de {name} [foi ignorado|foram ignorados], pois ali falta uma covariável ou o SRC não é definido, ou barreiras isolam o local.</translation>
    </message>
    <message>
      <source>Only one of the samples and {name} has a CRS. Their coordinates are taken to be alike.</source>
      <translation>Entre as amostras e {name}, só um tem SRC. As coordenadas são consideradas do mesmo sistema.</translation>
    </message>
    <message>
      <source>Soft samples are read from the fields {fields}.</source>
      <translation>As amostras indiretas são lidas dos atributos {fields}.</translation>
    </message>
    <message>
      <source>{count} soft [sample lacks|samples lack] a place or [its|their] values, and [was|were] skipped.</source>
      <translation>{count} [amostra indireta não tem|amostras indiretas não têm] posição ou valores e [foi ignorada|foram ignoradas].</translation>
    </message>
    <message>
      <source>Say which fields of SOFT_DATA to use: SOFT_LOWER and SOFT_UPPER for intervals, or SOFT_FIELDS for probabilities.</source>
      <translation>Diga quais atributos de SOFT_DATA usar: SOFT_LOWER e SOFT_UPPER para intervalos, ou SOFT_FIELDS para probabilidades.</translation>
    </message>
    <message>
      <source>Choose at least one raster in INPUT.</source>
      <translation>Escolha ao menos um raster em INPUT.</translation>
    </message>
    <message>
      <source>The raster {name} cannot be in longitude and latitude, as its CRS says. Assign the right CRS, or the hectares would be wrong.</source>
      <translation>O raster {name} não pode estar em longitude e latitude, como diz o seu SRC. Atribua o SRC correto, ou os hectares ficariam errados.</translation>
    </message>
    <message>
      <source>The first raster has {count} cells, too many to zone. Resample it to larger cells, or put a coarser raster first.</source>
      <translation>O primeiro raster tem {count} células, mais do que o zoneamento comporta. Reamostre-o para células maiores ou ponha primeiro um raster de menor resolução.</translation>
    </message>
    <message>
      <source>The rasters have no cell with a value in all of them. Check their extents and their CRS.</source>
      <translation>Nenhuma célula tem valor em todos os rasters. Confira as extensões e os SRCs.</translation>
    </message>
    <message>
      <source>{share:.1%} of the first raster lacks a value in another, and is left out.</source>
      <translation>{share:.1%} do primeiro raster não tem valor em outro, e fica de fora.</translation>
    </message>
    <message>
      <source>{name} is on another grid, and was aligned to {first} by its nearest cells.</source>
      <translation>{name} está em outra grade e foi alinhado a {first} pelo vizinho mais próximo.</translation>
    </message>
    <message>
      <source>Only one of {name} and {first} has a CRS. Their coordinates are taken to be alike.</source>
      <translation>Só um entre {name} e {first} tem SRC. Supõe-se que as coordenadas estejam no mesmo sistema.</translation>
    </message>
    <message>
      <source>The raster has no CRS, so its units are taken as metres. If they are not, the hectares are wrong.</source>
      <translation>O raster não tem SRC, por isso as suas unidades são tratadas como metros. Se não forem, os hectares estão errados.</translation>
    </message>
    <message>
      <source>The CRS distorts areas here, by a factor of {factor}. The hectares are those on the ground.</source>
      <translation>O SRC distorce as áreas aqui, por um fator de {factor}. Os hectares são os do terreno.</translation>
    </message>
    <message>
      <source>The raster has no CRS, and its coordinates look like longitude and latitude. Give it one with Assign projection.</source>
      <translation>O raster não tem SRC, e as suas coordenadas parecem longitude e latitude. Dê-lhe um com Definir projeção.</translation>
    </message>
    <message>
      <source>row {row}</source>
      <translation>linha {row}</translation>
    </message>
    <message>
      <source>a point of the edge</source>
      <translation>um ponto da borda</translation>
    </message>
    <message>
      <source>It has values below or over a limit, and so is mapped by indicator kriging.</source>
      <translation>Há valores abaixo ou acima de um limite, e por isso o atributo é mapeado por krigagem por indicação.</translation>
    </message>
    <message>
      <source>The table gives {field} in {stated}, and VALUE_UNIT would call the same numbers {typed}.</source>
      <translation>A tabela dá {field} em {stated}, e VALUE_UNIT rotularia os mesmos números como {typed}.</translation>
    </message>
    <message>
      <source>The plots have about one sample each, which cannot show how values vary within a plot. Add samples, or clear MASK_FIELD to map the farm as one.</source>
      <translation>Há cerca de uma amostra por talhão, o que não mostra a variação dentro dele. Colete mais amostras, ou deixe MASK_FIELD vazio para mapear a fazenda como um todo.</translation>
    </message>
    <message>
      <source>The distance to the edge guides the map, up to {distance}.</source>
      <translation>A distância à borda orienta o mapa, até {distance}.</translation>
    </message>
    <message>
      <source>{count} points along the edge have the value {value:g}.</source>
      <translation>{count} pontos ao longo da borda têm o valor {value:g}.</translation>
    </message>
    <message>
      <source>{field} holds only {count} whole numbers, and is mapped as an amount. If they are codes of classes, set VARIABLE to Categories.</source>
      <translation>O atributo {field} contém só {count} números inteiros, e é mapeado como quantidade. Se forem códigos de classes, defina VARIABLE como Categorias.</translation>
    </message>
    <message>
      <source>Classes have no sum, highest or lowest. Set REPEATS to their average.</source>
      <translation>Classes não têm soma, maior nem menor valor. Ajuste REPEATS para a média.</translation>
    </message>
    <message>
      <source>Its values span orders of magnitude, and so it is mapped by indicator kriging.</source>
      <translation>Seus valores abrangem ordens de grandeza, e por isso o atributo é mapeado por krigagem por indicação.</translation>
    </message>
    <message>
      <source>Only indicators can treat values below or over a limit as intervals. Choose them in {name}, or change CENSORED.</source>
      <translation>Só a krigagem por indicação pode tratar valores abaixo ou acima de um limite como intervalos. Escolha a indicação em {name} ou altere CENSORED.</translation>
    </message>
    <message>
      <source>Clear it, or correct the table.</source>
      <translation>Deixe-o vazio, ou corrija a tabela.</translation>
    </message>
    <message>
      <source>ERROR_FIELD is the field to map itself. Choose the field that holds its errors.</source>
      <translation>ERROR_FIELD é o próprio atributo a mapear. Escolha o atributo que contém os seus erros.</translation>
    </message>
    <message>
      <source>{count} [sample has|samples have] no error in {field}, and [is|are] taken as exact.</source>
      <translation>{count} [amostra não tem|amostras não têm] erro em {field} e [é considerada exata|são consideradas exatas].</translation>
    </message>
    <message>
      <source>These rows are those of the plots: {names}.</source>
      <translation>Estas linhas são dos talhões: {names}.</translation>
    </message>
    <message>
      <source>No sample lies in a plot of MASK. Check the layer, its selection and its CRS.</source>
      <translation>Nenhuma amostra fica em um talhão de MASK. Confira a camada, a seleção e o SRC.</translation>
    </message>
    <message>
      <source>These plots have no sample, and are left empty: {names}.</source>
      <translation>Estes talhões não têm amostra e ficam vazios: {names}.</translation>
    </message>
    <message>
      <source>No sample lies inside MASK, so EDGE_VALUE alone would make the map. Check that it is the outline of these samples, and check both CRSs.</source>
      <translation>Nenhuma amostra fica dentro de MASK, de modo que só EDGE_VALUE faria o mapa. Confira se esse é o contorno destas amostras, e confira os dois SRCs.</translation>
    </message>
    <message>
      <source>Only the points along the edge hold the map to it. The distance to the edge cannot guide a given model, cokriging, directions, or Kriging that is simple or has a moving search. So a channel may shoal between its sections.</source>
      <translation>Só os pontos ao longo da borda fixam o valor do mapa nela. A distância à borda não pode orientar um modelo informado, a cokrigagem, direções, nem a Krigagem simples ou com vizinhança móvel. Por isso um canal pode ficar raso entre suas seções.</translation>
    </message>
    <message>
      <source>{count} [sample lies|samples lie] on the edge with its value, and [counts|count] as part of it.</source>
      <translation>{count} [amostra está|amostras estão] na borda com o valor dela, e [conta|contam] como parte dela.</translation>
    </message>
    <message>
      <source>{name} applies to values only, and not to indicators or categories. Clear it.</source>
      <translation>{name} só se aplica a valores, e não à indicação nem a categorias. Deixe-o em branco.</translation>
    </message>
    <message>
      <source>The table gives {field} in {stated}. It is labelled as {typed}, and its values are not converted.</source>
      <translation>A tabela dá {field} em {stated}. O rótulo será {typed}, e os valores não são convertidos.</translation>
    </message>
    <message>
      <source>SURFACE usually lies {distance} {unit} above or below the collars.</source>
      <translation>SURFACE fica, em geral, {distance} {unit} acima ou abaixo das bocas dos furos.</translation>
    </message>
    <message>
      <source>It fits them in {unit}, and is read so.</source>
      <translation>Em {unit}, a superfície coincide com elas, por isso é lida nessa unidade.</translation>
    </message>
    <message>
      <source>Give both from one datum, or clear SURFACE.</source>
      <translation>Use a mesma referência de nível para ambas, ou limpe SURFACE.</translation>
    </message>
    <message>
      <source>The file was read in the layer's encoding, {encoding}.</source>
      <translation>O arquivo foi lido na codificação da camada, {encoding}.</translation>
    </message>
    <message>
      <source>The file is not UTF-8, and was read as Windows-1252 (Western European). Check the accents in any labels.</source>
      <translation>O arquivo não está em UTF-8 e foi lido como Windows-1252 (Europa Ocidental). Verifique os acentos dos rótulos.</translation>
    </message>
    <message>
      <source>Text tables need the Python package charset_normalizer, which this QGIS lacks. Save the table as XLSX, or add it to QGIS as a layer of points, or update QGIS.</source>
      <translation>Tabelas de texto precisam do pacote Python charset_normalizer, que falta neste QGIS. Salve a tabela como XLSX, adicione-a ao QGIS como camada de pontos, ou atualize o QGIS.</translation>
    </message>
    <message>
      <source>The dates were read from {name}, and run from {first} to {last}, in {count} [round|rounds] at {sites} sites.</source>
      <translation>As datas foram lidas de {name} e vão de {first} a {last}, em {count} [campanha|campanhas] e {sites} locais.</translation>
    </message>
    <message>
      <source>All samples lie at one site. A map needs several.</source>
      <translation>Todas as amostras estão em um só local. Um mapa precisa de vários.</translation>
    </message>
    <message>
      <source>All samples have the same date in {name}. Check DATE_FIELD and FILTER, or use Map samples.</source>
      <translation>Todas as amostras têm a mesma data em {name}. Verifique DATE_FIELD e FILTER, ou use Mapear amostras.</translation>
    </message>
    <message>
      <source>No row has both a value and a date. Check FIELD and DATE_FIELD.</source>
      <translation>Nenhuma linha tem ao mesmo tempo um valor e uma data. Verifique FIELD e DATE_FIELD.</translation>
    </message>
    <message>
      <source>{count} [row has|rows have] no date, and [was|were] skipped: {rows}.</source>
      <translation>{count} [linha não tem|linhas não têm] data, e [foi ignorada|foram ignoradas]: {rows}.</translation>
    </message>
    <message>
      <source>These share a place, and so count as one site: {names}. If they tap different depths, keep those of one by FILTER.</source>
      <translation>Estes têm a mesma posição, e por isso contam como um só local: {names}. Se os filtros dos poços estão em profundidades diferentes, mantenha os de uma só profundidade com FILTER.</translation>
    </message>
    <message>
      <source>{name} holds directions, which start again at {period}: as plain numbers, those on either side of it would average to the opposite.</source>
      <translation>{name} contém direções, que recomeçam em {period}: como números comuns, as de um lado e do outro desse ponto dariam em média a direção oposta.</translation>
    </message>
    <message>
      <source>Map samples maps them as directions.</source>
      <translation>Mapear amostras as mapeia como direções.</translation>
    </message>
    <message>
      <source>{count} [row|rows] of {name} [has|have] no place (an empty geometry or coordinate), and [was|were] skipped.</source>
      <translation>{count} [linha|linhas] de {name} não [tem|têm] posição (geometria ou coordenada vazia) e [foi ignorada|foram ignoradas].</translation>
    </message>
    <message>
      <source>They are mapped as directions.</source>
      <translation>Elas são mapeadas como direções.</translation>
    </message>
    <message>
      <source>{names} sum to {total}, but not in these rows: {rows}. Check them.</source>
      <translation>{names} somam {total}, mas não nestas linhas: {rows}. Confira-as.</translation>
    </message>
    <message>
      <source>The workbook {file} cannot be read. Save it again, without a password.</source>
      <translation>Não foi possível ler a pasta de trabalho {file}. Salve-a de novo, sem senha.</translation>
    </message>
    <message>
      <source>{field} is not on the sheet "{chosen}", but on: {others}. Load the right sheet as a layer, and choose it in {name}.</source>
      <translation>{field} não está na aba "{chosen}", e sim em: {others}. Carregue a aba certa como camada e escolha-a em {name}.</translation>
    </message>
    <message>
      <source>The sheet "{name}" of {file} is used, and not: {others}. To use another, load it as a layer.</source>
      <translation>É usada a aba "{name}" de {file}, e não: {others}. Para usar outra, carregue-a como camada.</translation>
    </message>
    <message>
      <source>Several sheets may hold the surveys of the holes: {names}. Load the right one as a layer, and choose it in SURVEYS.</source>
      <translation>Várias abas podem conter os desvios dos furos: {names}. Carregue a certa como camada e escolha-a em SURVEYS.</translation>
    </message>
    <message>
      <source>The sheet "{name}" of {file} is used.</source>
      <translation>É usada a aba "{name}" de {file}.</translation>
    </message>
    <message>
      <source>{field} is on the sheet "{name}", and the coordinates are on "{places}". Give the same workbook as PLACES too.</source>
      <translation>{field} está na aba "{name}", e as coordenadas estão em "{places}". Informe a mesma pasta de trabalho também em PLACES.</translation>
    </message>
    <message>
      <source>Of the {total} polygons of MASK, {count} [lies|lie] far from every sample: around {places}.</source>
      <translation>Dos {total} polígonos de MASK, {count} [fica|ficam] longe de todas as amostras: em torno de {places}.</translation>
    </message>
    <message>
      <source>There the map shows little but the overall mean, and any trend or covariates. Keep only the sampled part in MASK, or clear it and set FOOTPRINT to near the samples.</source>
      <translation>Ali o mapa mostra pouco além da média geral e de eventual tendência ou covariáveis. Deixe em MASK só a parte amostrada, ou retire o contorno e ajuste FOOTPRINT para perto das amostras.</translation>
    </message>
    <message>
      <source>{share:.0%} of MASK lies far from any sample.</source>
      <translation>{share:.0%} de MASK fica longe de qualquer amostra.</translation>
    </message>
    <message>
      <source>Of the {total} polygons of MASK, {count} [lies|lie] mostly far from any sample: around {places}.</source>
      <translation>Dos {total} polígonos de MASK, {count} [fica|ficam] na maior parte longe de qualquer amostra: em torno de {places}.</translation>
    </message>
    <message>
      <source>All of MASK lies far from every sample, so the map would show little but their mean.</source>
      <translation>Toda a área de MASK fica longe de todas as amostras, então o mapa mostraria pouco mais que a média delas.</translation>
    </message>
    <message>
      <source>Check the layer, its selection and its CRS.</source>
      <translation>Confira a camada, a seleção e o SRC.</translation>
    </message>
    <message>
      <source>The map is left empty there.</source>
      <translation>O mapa fica vazio ali.</translation>
    </message>
    <message>
      <source>{name} cannot be transformed to {crs}. Check its CRS.</source>
      <translation>Não é possível transformar {name} para {crs}. Verifique o seu SRC.</translation>
    </message>
    <message>
      <source>The samples have no CRS, and seem to be in longitude and latitude.</source>
      <translation>As amostras não têm SRC, e parecem estar em longitude e latitude.</translation>
    </message>
    <message>
      <source>Give the right CRS in INPUT_CRS, such as EPSG:4326.</source>
      <translation>Informe o SRC correto em INPUT_CRS, como EPSG:4326.</translation>
    </message>
    <message>
      <source>The coordinates look like longitude and latitude, and their CRS {crs} is not.</source>
      <translation>As coordenadas parecem longitude e latitude, mas o SRC delas, {crs}, não é geográfico.</translation>
    </message>
    <message>
      <source>The coordinates do not seem to belong to their CRS, {crs}. Check it: longitude and latitude need a CRS such as EPSG:4326.</source>
      <translation>As coordenadas não parecem pertencer ao seu SRC, {crs}. Verifique: longitude e latitude pedem um SRC como EPSG:4326.</translation>
    </message>
    <message>
      <source>The CRS {crs} distorts distances here by up to {error:.0%}, and ranges with them. Hectares are those on the ground. Reproject the samples to UTM, or to longitude and latitude.</source>
      <translation>O SRC {crs} distorce as distâncias aqui em até {error:.0%}, e os alcances com elas. Os hectares são os do terreno. Reprojete as amostras para UTM, ou para longitude e latitude.</translation>
    </message>
    <message>
      <source>The samples have no CRS, so their coordinates are taken as plain distances, and there are no hectares. Assign their CRS, or give it in INPUT_CRS. If they are longitude and latitude, the map is distorted without it.</source>
      <translation>As amostras não têm SRC, por isso as coordenadas são tratadas como distâncias simples, e não há hectares. Atribua o SRC ou informe-o em INPUT_CRS. Se forem longitude e latitude, o mapa fica distorcido sem ele.</translation>
    </message>
    <message>
      <source>The coordinates, such as {x:.10g} and {y:.10g}, cannot be longitude and latitude, as their CRS {crs} says.</source>
      <translation>As coordenadas, como {x:.10g} e {y:.10g}, não podem ser longitude e latitude, como diz o SRC delas, {crs}.</translation>
    </message>
    <message>
      <source>Give the right CRS in INPUT_CRS, or check that x and y are not swapped.</source>
      <translation>Informe o SRC correto em INPUT_CRS, ou confira se x e y não estão trocados.</translation>
    </message>
    <message>
      <source>The samples are in longitude and latitude. Distances, ranges and the radius are in metres.</source>
      <translation>As amostras estão em longitude e latitude. As distâncias, os alcances e o raio estão em metros.</translation>
    </message>
    <message>
      <source>The polygons cannot be used. Repair them with Fix geometries.</source>
      <translation>Não é possível usar os polígonos. Repare-os com Corrigir geometrias.</translation>
    </message>
    <message>
      <source>The column {column} puts {name} in the UTM zones {zones}. All rows were brought into zone {zone}.</source>
      <translation>A coluna {column} põe {name} nos fusos UTM {zones}. Todas as linhas foram levadas para o fuso {zone}.</translation>
    </message>
    <message>
      <source>{name} lies on both sides of the equator, where UTM northings start again. They were brought into one hemisphere's count.</source>
      <translation>{name} fica dos dois lados do equador, onde a coordenada norte UTM recomeça. Todas foram levadas para a origem de um só hemisfério.</translation>
    </message>
    <message>
      <source>The column {column} puts {name} in the UTM zones {zones}, and without a CRS they cannot be brought together.</source>
      <translation>A coluna {column} põe {name} nos fusos UTM {zones}, e sem um SRC eles não podem ser reunidos.</translation>
    </message>
    <message>
      <source>Give the CRS of one of them in INPUT_CRS.</source>
      <translation>Informe o SRC de um deles em INPUT_CRS.</translation>
    </message>
    <message>
      <source>{name} seems to lie in two UTM zones: its eastings fall in two groups, at opposite edges of a zone.</source>
      <translation>{name} parece estar em dois fusos UTM: as coordenadas leste formam dois grupos, em bordas opostas de um fuso.</translation>
    </message>
    <message>
      <source>Add a column "zone" with each row's zone and give the CRS of one in INPUT_CRS, or use longitude and latitude.</source>
      <translation>Acrescente uma coluna "fuso" com o fuso de cada linha e informe o SRC de um deles em INPUT_CRS, ou use longitude e latitude.</translation>
    </message>
    <message>
      <source>the sea off {country}</source>
      <translation>mar próximo de {country}</translation>
    </message>
    <message>
      <source>The samples lie in {place}.</source>
      <translation>Local das amostras: {place}.</translation>
    </message>
    <message>
      <source>with {x} and {y} swapped</source>
      <translation>com {x} e {y} trocadas</translation>
    </message>
    <message>
      <source>with the other sign for {name}</source>
      <translation>com o outro sinal em {name}</translation>
    </message>
    <message>
      <source>with the other sign for both</source>
      <translation>com o outro sinal em ambas</translation>
    </message>
    <message>
      <source>swapped and with the other sign for both</source>
      <translation>trocadas e com o outro sinal em ambas</translation>
    </message>
    <message>
      <source>The samples lie far from any land, in {sea}. They would be on land {cures}. If so, correct the signs or swap the names of the columns. If they do belong at sea, give the area as MASK.</source>
      <translation>As amostras ficam longe de qualquer terra ({sea}). Ficariam em terra {cures}. Se for o caso, corrija os sinais ou troque os nomes das colunas. Se elas são mesmo do mar, informe a área em MASK.</translation>
    </message>
    <message>
      <source>probability above {limits}</source>
      <translation>probabilidade acima de {limits}</translation>
    </message>
    <message>
      <source>quantile {levels}</source>
      <translation>quantil {levels}</translation>
    </message>
    <message>
      <source>expected error</source>
      <translation>erro esperado</translation>
    </message>
    <message>
      <source>probabilities</source>
      <translation>probabilidades</translation>
    </message>
    <message>
      <source>uncertainty</source>
      <translation>incerteza</translation>
    </message>
    <message>
      <source>≤ {error}: estimate too low</source>
      <translation>≤ {error}: subestimado</translation>
    </message>
    <message>
      <source>&gt; {error}: estimate too high</source>
      <translation>&gt; {error}: superestimado</translation>
    </message>
    <message>
      <source>A band for each layer.</source>
      <translation>Uma banda para cada camada.</translation>
    </message>
    <message>
      <source>Map in depth</source>
      <translation>Mapear em profundidade</translation>
    </message>
    <message>
      <source>Maps soil layers, boreholes or drill holes, with a band for each layer.
The depths are found by the names of their columns, and the log says how they were read. For drill holes, choose the assays as the samples, the collars as the layer with the coordinates, and the surveys.
Type a limit to get the risk of passing it, and the cubic metres above it with a 90% interval. Add a density to get tonnes.
The report has slices and sections, and tests the map by leaving out whole holes.</source>
      <translation>Mapeia camadas de solo, sondagens ou furos, com uma banda para cada camada.
As profundidades são encontradas pelos nomes das colunas, e o log diz como foram lidas. Para furos de sondagem, escolha os teores em Amostras, as bocas em Camada com as coordenadas, e os desvios.
Digite um limiar para obter o risco de ultrapassá-lo e os metros cúbicos acima dele, com intervalo de 90%. Informe a densidade para obter toneladas.
O relatório traz plantas por camada e seções, e testa o mapa deixando de fora furos inteiros.</translation>
    </message>
    <message>
      <source>Classes have no mean over a cell. Untick BLOCK.</source>
      <translation>Classes não têm média em uma célula. Desmarque BLOCK.</translation>
    </message>
    <message>
      <source>The mean over each layer's thickness, or the class that fills most of it.</source>
      <translation>A média na espessura de cada camada, ou a classe que ocupa a maior parte dela.</translation>
    </message>
    <message>
      <source>The bands hold every layer of the first limit, then of the next.</source>
      <translation>As bandas trazem todas as camadas do primeiro limiar, depois as do seguinte.</translation>
    </message>
    <message>
      <source>Voxels</source>
      <translation>Voxels</translation>
    </message>
    <message>
      <source>ParaView opens this file. NetCDF holds the estimate, and VTK every raster of the run.</source>
      <translation>O ParaView abre este arquivo. O NetCDF guarda a estimativa, e o VTK, todos os rasters da execução.</translation>
    </message>
    <message>
      <source>Root mean squared error of holes left out</source>
      <translation>Raiz do erro quadrático médio dos furos deixados de fora</translation>
    </message>
    <message>
      <source>Volume above the first limit, in cubic metres</source>
      <translation>Volume acima do primeiro limiar, em metros cúbicos</translation>
    </message>
    <message>
      <source>That volume, 5% quantile</source>
      <translation>Esse volume, quantil de 5%</translation>
    </message>
    <message>
      <source>That volume, 95% quantile</source>
      <translation>Esse volume, quantil de 95%</translation>
    </message>
    <message>
      <source>Tonnes above the first limit</source>
      <translation>Toneladas acima do primeiro limiar</translation>
    </message>
    <message>
      <source>Mean value above the first limit</source>
      <translation>Valor médio acima do primeiro limiar</translation>
    </message>
    <message>
      <source>In the layer of samples, these attributes have new names: {names}.</source>
      <translation>Na camada de amostras, estes atributos têm novos nomes: {names}.</translation>
    </message>
    <message>
      <source>The contours are {interval} apart.</source>
      <translation>O intervalo das isolinhas é {interval}.</translation>
    </message>
    <message>
      <source>CONTOUR_INTERVAL is too small for values from {low} to {high}: there may be up to {limit} levels. Raise it, or leave it empty.</source>
      <translation>CONTOUR_INTERVAL é pequeno demais para valores de {low} a {high}: pode haver até {limit} níveis. Aumente-o ou deixe-o em branco.</translation>
    </message>
    <message>
      <source>There is no contour at {levels}, for the map runs from {low} to {high}.</source>
      <translation>Não há isolinha em {levels}, pois o mapa vai de {low} a {high}.</translation>
    </message>
    <message>
      <source>There are no contours, for the map passes no level. It is flat, or CONTOUR_INTERVAL is too large.</source>
      <translation>Não há isolinhas, pois o mapa não cruza nenhum nível. Ele é plano, ou CONTOUR_INTERVAL é grande demais.</translation>
    </message>
    <message>
      <source>Beyond the ends of the legend they are {interval} apart.</source>
      <translation>Além dos extremos da legenda, o intervalo é de {interval}.</translation>
    </message>
    <message>
      <source>The contours could not be traced.</source>
      <translation>Não foi possível traçar as isolinhas.</translation>
    </message>
    <message>
      <source>The contours are spaced by logarithms.</source>
      <translation>As isolinhas são espaçadas em escala logarítmica.</translation>
    </message>
    <message>
      <source>contours</source>
      <translation>isolinhas</translation>
    </message>
    <message>
      <source>Cannot write {name} in the folder {folder}: {reason}. Choose another folder.</source>
      <translation>Não é possível gravar {name} na pasta {folder}: {reason}. Escolha outra pasta.</translation>
    </message>
    <message>
      <source>{name} is not made. {reason}</source>
      <translation>A saída {name} não é gerada. {reason}</translation>
    </message>
    <message>
      <source>No output is asked for. Give at least one, such as OUTPUT.</source>
      <translation>Nenhuma saída foi pedida. Informe pelo menos uma, como OUTPUT.</translation>
    </message>
    <message>
      <source>{name} cannot be replaced, because {path} is in use. Remove its layer from the project, close it in other programs, or choose another name.</source>
      <translation>Não é possível substituir {name}, porque {path} está em uso. Remova a camada do projeto, feche o arquivo em outros programas ou escolha outro nome.</translation>
    </message>
    <message>
      <source>The rates are too large for ISOXML. Check UNIT and FORMULA.</source>
      <translation>As doses são grandes demais para o ISOXML. Confira UNIT e FORMULA.</translation>
    </message>
    <message>
      <source>The task "{title}" on the stick is kept, because another program wrote it or a terminal has worked on it. The new task is called "{name}".</source>
      <translation>A tarefa "{title}" do pen drive foi mantida, porque outro programa a gravou ou um monitor já trabalhou nela. A nova tarefa se chama "{name}".</translation>
    </message>
    <message>
      <source>{count} [task|tasks] on the stick [is|are] replaced: {names}.</source>
      <translation>{count} [tarefa|tarefas] do pen drive [foi substituída|foram substituídas]: {names}.</translation>
    </message>
    <message>
      <source>This run wrote: {names}. The stick also holds: {others}.</source>
      <translation>Esta execução gravou: {names}. O pen drive também tem: {others}.</translation>
    </message>
    <message>
      <source>{count} [text|texts] in {name} would run as [a formula|formulas] in a spreadsheet, and now [starts|start] with an apostrophe.</source>
      <translation>{count} [texto|textos] em {name} [seria executado como fórmula|seriam executados como fórmulas] em uma planilha, e agora [começa|começam] com um apóstrofo.</translation>
    </message>
    <message>
      <source>A GPS file needs a CRS, and {name} has none. Give it in INPUT_CRS.</source>
      <translation>Um arquivo de GPS precisa de SRC, e {name} não tem. Informe-o em INPUT_CRS.</translation>
    </message>
    <message>
      <source>These fields were renamed, because the name was taken or does not suit the format: {names}.</source>
      <translation>Estes atributos foram renomeados, pois o nome já existia ou não serve para o formato: {names}.</translation>
    </message>
    <message>
      <source>The earlier maps of {names} in the folder are replaced.</source>
      <translation>Os mapas anteriores de {names} na pasta são substituídos.</translation>
    </message>
    <message>
      <source>The files of {name} are called {free}, because {stem} is the name of another map in the folder.</source>
      <translation>Os arquivos de {name} se chamam {free}, porque {stem} é o nome de outro mapa na pasta.</translation>
    </message>
    <message>
      <source>{name} is saved as {free}, because {taken} belongs to the maps of another layer or filter in the folder.</source>
      <translation>{name} foi salvo como {free}, porque {taken} pertence aos mapas de outra camada ou de outro filtro na pasta.</translation>
    </message>
    <message>
      <source>The zones have {count} patches, too many for polygons. Set or raise MIN_AREA.</source>
      <translation>As zonas têm {count} manchas, mais do que se pode converter em polígonos. Defina ou aumente MIN_AREA.</translation>
    </message>
    <message>
      <source>The zones could not be turned into polygons.</source>
      <translation>Não foi possível converter as zonas em polígonos.</translation>
    </message>
    <message>
      <source>{path} exists and cannot be inspected, so it is left alone. Choose a new file.</source>
      <translation>{path} existe e não pode ser inspecionado, por isso não é alterado. Escolha um arquivo novo.</translation>
    </message>
    <message>
      <source>The values are too large, too small or too close together for Float32, so the rasters are Float64.</source>
      <translation>Os valores são grandes, pequenos ou próximos demais para Float32, por isso os rasters são Float64.</translation>
    </message>
    <message>
      <source>The format .asc needs square cells, and those of {name} are not. Save it as .tif, or choose a projected TARGET_CRS and no TEMPLATE.</source>
      <translation>O formato .asc exige células quadradas, e as de {name} não são. Salve como .tif, ou escolha um TARGET_CRS projetado e nenhum TEMPLATE.</translation>
    </message>
    <message>
      <source>The style file {path} was not written by IndiKrig, and is left as it is.</source>
      <translation>O arquivo de estilo {path} não foi gravado pelo IndiKrig e fica como está.</translation>
    </message>
    <message>
      <source>{name} has a band for each of {count} dates, and {shown} get a layer.</source>
      <translation>{name} tem uma banda para cada uma das {count} datas, e {shown} ganham uma camada.</translation>
    </message>
    <message>
      <source>The rasters need {size} MB, and the disk has less room. Use larger cells, fewer outputs or another disk.</source>
      <translation>Os rasters precisam de {size} MB, e o disco tem menos espaço. Use células maiores, menos saídas ou outro disco.</translation>
    </message>
    <message>
      <source>The style file {path} is not written, because another raster would take it too.</source>
      <translation>O arquivo de estilo {path} não foi gravado, porque outro raster também o usaria.</translation>
    </message>
    <message>
      <source>{name} could not be written. Check that the disk has room.</source>
      <translation>Não foi possível gravar {name}. Verifique se há espaço em disco.</translation>
    </message>
    <message>
      <source>The format {suffix} cannot hold {name}. Use one of: {suffixes}.</source>
      <translation>O formato {suffix} não comporta {name}. Use um destes: {suffixes}.</translation>
    </message>
    <message>
      <source>{name} would overwrite an input of this run, {path}. Choose another name.</source>
      <translation>{name} sobrescreveria uma entrada desta execução, {path}. Escolha outro nome.</translation>
    </message>
    <message>
      <source>{name} would overwrite {path}, which is not a part of it. Choose another name, or move that file away.</source>
      <translation>{name} sobrescreveria {path}, que não faz parte dessa saída. Escolha outro nome, ou mova esse arquivo.</translation>
    </message>
    <message>
      <source>The outputs {name} and {other} have the same path, {path}. Give each its own, which differs in more than letter case.</source>
      <translation>As saídas {name} e {other} têm o mesmo caminho, {path}. Dê a cada uma o seu, que difira em mais do que maiúsculas e minúsculas.</translation>
    </message>
    <message>
      <source>{name} cannot be written, because {path} is a folder or is read-only. Choose another name.</source>
      <translation>Não é possível gravar {name}, pois {path} é uma pasta ou é somente leitura. Escolha outro nome.</translation>
    </message>
    <message>
      <source>Writing {name} to {path} would erase its layers: {layers}. Choose a new file, and copy the result in afterwards.</source>
      <translation>Gravar {name} em {path} apagaria as suas camadas: {layers}. Escolha um arquivo novo e depois copie o resultado para lá.</translation>
    </message>
    <message>
      <source>These shapefiles in the folder are replaced: {names}.</source>
      <translation>Estes shapefiles da pasta foram substituídos: {names}.</translation>
    </message>
    <message>
      <source>The shapefile of {name} is called {free}, because {stem} is another's name.</source>
      <translation>O shapefile de {name} se chama {free}, porque {stem} é o nome de outro.</translation>
    </message>
    <message>
      <source>{path} cannot be read as ISOXML, so its tasks would be lost. Move its folder away, or choose another folder.</source>
      <translation>{path} não pode ser lido como ISOXML, e suas tarefas seriam perdidas. Mova a pasta dele, ou escolha outra pasta.</translation>
    </message>
    <message>
      <source>The voxels are in metres, in an equal-area projection made for the site. To view them with other data, choose a projected TARGET_CRS.</source>
      <translation>Os voxels estão em metros, numa projeção equivalente feita para o local. Para vê-los com outros dados, escolha um TARGET_CRS projetado.</translation>
    </message>
    <message>
      <source>There are {count} zones, and RATES has {given} [number|numbers].</source>
      <translation>Há {count} zonas, e RATES tem {given} [número|números].</translation>
    </message>
    <message>
      <source>Zones of {names} were drawn {how}.</source>
      <translation>As zonas de {names} foram traçadas {how}.</translation>
    </message>
    <message>
      <source>Zones</source>
      <translation>Zonas</translation>
    </message>
    <message>
      <source>Turns maps into polygons with labels and hectares.
With one raster and limits, the zones lie between the limits. A map of classes keeps its classes. Otherwise the rasters are grouped into management zones by fuzzy c-means, and the number of zones is recommended for you.
For rates from a formula, use Prescription from samples, or for imagery Prescription from maps.</source>
      <translation>Converte mapas em polígonos com rótulos e hectares.
Com um raster e limites, as zonas ficam entre os limites. Um mapa de classes mantém as suas classes. Nos outros casos, os rasters são agrupados em zonas de manejo por fuzzy c-means, e o número de zonas é recomendado.
Para doses por fórmula, use Prescrição a partir de amostras ou, para imagens, Prescrição a partir de mapas.</translation>
    </message>
    <message>
      <source>Limits make one zone more than there are of them: give a rate for each zone.</source>
      <translation>O número de zonas é o de limites mais um: informe uma dose para cada zona.</translation>
    </message>
    <message>
      <source>by fuzzy c-means</source>
      <translation>por fuzzy c-means</translation>
    </message>
    <message>
      <source>zones</source>
      <translation>zonas</translation>
    </message>
    <message>
      <source>Fuzziness exponent</source>
      <translation>Expoente fuzzy</translation>
    </message>
    <message>
      <source>The higher it is, the more the zones of fuzzy c-means overlap.</source>
      <translation>Quanto maior, mais as zonas do fuzzy c-means se sobrepõem.</translation>
    </message>
    <message>
      <source>The raster holds classes, and each is a zone.</source>
      <translation>O raster contém classes, e cada uma é uma zona.</translation>
    </message>
    <message>
      <source>RATES cannot be below zero. Type 0 for a zone that gets nothing.</source>
      <translation>RATES não pode ser negativo. Digite 0 para uma zona que não recebe nada.</translation>
    </message>
    <message>
      <source>Give one for each, or set ZONE_COUNT.</source>
      <translation>Informe um para cada zona ou defina ZONE_COUNT.</translation>
    </message>
    <message>
      <source>Give one for each, in this order: {labels}.</source>
      <translation>Informe um para cada zona, nesta ordem: {labels}.</translation>
    </message>
    <message>
      <source>between limits</source>
      <translation>entre limites</translation>
    </message>
    <message>
      <source>from their classes</source>
      <translation>a partir de suas classes</translation>
    </message>
    <message>
      <source>Patches under {area} ha joined a neighbour.</source>
      <translation>Manchas menores que {area} ha foram unidas a uma vizinha.</translation>
    </message>
    <message>
      <source>Rasters</source>
      <translation>Rasters</translation>
    </message>
    <message>
      <source>The first sets the grid, and management zones are numbered by its mean, from low to high. Each layer gives the band that it shows.</source>
      <translation>O primeiro define a grade, e as zonas de manejo são numeradas pela média dele, da menor para a maior. De cada camada, usa-se a banda que ela mostra.</translation>
    </message>
    <message>
      <source>Limits between the zones</source>
      <translation>Limites entre as zonas</translation>
    </message>
    <message>
      <source>For one raster, type ascending values, such as 20 50. Each zone includes its upper limit.</source>
      <translation>Para um só raster, digite valores crescentes, como 20 50. Cada zona inclui o seu limite superior.</translation>
    </message>
    <message>
      <source>Number of zones</source>
      <translation>Número de zonas</translation>
    </message>
    <message>
      <source>Leave it empty to have a number of management zones recommended.</source>
      <translation>Deixe vazio para usar o número recomendado de zonas de manejo.</translation>
    </message>
    <message>
      <source>Type one for each zone, such as 80 120 160. They fill the field rate.</source>
      <translation>Digite uma para cada zona, como 80 120 160. Elas preenchem o atributo rate.</translation>
    </message>
    <message>
      <source>The default is the first raster's. Most controllers want EPSG:4326.</source>
      <translation>O padrão é o do primeiro raster. A maioria dos controladores pede EPSG:4326.</translation>
    </message>
    <message>
      <source>Each has its label, its hectares and the mean of each raster.</source>
      <translation>Cada uma traz o rótulo, os hectares e a média de cada raster.</translation>
    </message>
    <message>
      <source>Zones as a raster</source>
      <translation>Zonas em raster</translation>
    </message>
    <message>
      <source>The number of each cell's zone.</source>
      <translation>O número da zona de cada célula.</translation>
    </message>
    <message>
      <source>Report on the zones</source>
      <translation>Relatório das zonas</translation>
    </message>
    <message>
      <source>BREAKS is for one raster, and sets the number of zones itself. Clear it, or clear ZONE_COUNT and the other rasters.</source>
      <translation>BREAKS vale para um só raster e já define o número de zonas. Limpe-o, ou limpe ZONE_COUNT e os outros rasters.</translation>
    </message>
    <message>
      <source>{name} holds classes, whose codes would be taken as amounts.</source>
      <translation>{name} contém classes, cujos códigos seriam tratados como quantidades.</translation>
    </message>
    <message>
      <source>Leave it out, or make zones of it alone, without ZONE_COUNT.</source>
      <translation>Deixe-o de fora, ou faça zonas só dele, sem ZONE_COUNT.</translation>
    </message>
    <message>
      <source>CRS of the polygons</source>
      <translation>SRC dos polígonos</translation>
    </message>
    <message>
      <source>The {name} is one of: {options}; and not "{value}".</source>
      <translation>{name} é um destes: {options}; e não "{value}".</translation>
    </message>
    <message>
      <source>Coordinates must have one row of x and y for each point, not the shape {shape}.</source>
      <translation>As coordenadas devem ter uma linha de x e y para cada ponto, e não a forma {shape}.</translation>
    </message>
    <message>
      <source>Some coordinates are not finite numbers. Remove those points.</source>
      <translation>Algumas coordenadas não são números finitos. Remova esses pontos.</translation>
    </message>
    <message>
      <source>Numbers are needed here, in rows of equal length ({reason}).</source>
      <translation>Aqui são necessários números, em linhas de mesmo comprimento ({reason}).</translation>
    </message>
    <message>
      <source>There must be one value for each of the {count} points.</source>
      <translation>Deve haver um valor para cada um dos {count} pontos.</translation>
    </message>
    <message>
      <source>A sample may lie above a limit or below one, but not both.</source>
      <translation>Uma amostra pode estar acima de um limite ou abaixo de um, mas não as duas coisas.</translation>
    </message>
    <message>
      <source>The holes would be cut into over {limit} composites. Raise COMPOSITE_LENGTH, which is in the unit of depth.</source>
      <translation>Os furos seriam divididos em mais de {limit} compostas. Aumente COMPOSITE_LENGTH, que é na unidade da profundidade.</translation>
    </message>
    <message>
      <source>The overall distribution is declustered with cells of size {size}.</source>
      <translation>A distribuição global é desagrupada com células de tamanho {size}.</translation>
    </message>
    <message>
      <source>plot</source>
      <translation>talhão</translation>
    </message>
    <message>
      <source>These three columns of coordinates do not come from LocalFrame. If the third is a height or a depth, use Samples.in_depth. Otherwise give only x and y.</source>
      <translation>Estas três colunas de coordenadas não vêm de LocalFrame. Se a terceira for uma cota ou uma profundidade, use Samples.in_depth. Caso contrário, informe apenas x e y.</translation>
    </message>
    <message>
      <source>Each covariate needs one finite number for each of the {count} points.</source>
      <translation>Cada covariável precisa de um número finito para cada um dos {count} pontos.</translation>
    </message>
    <message>
      <source>Some values are missing or infinite. Remove those samples.</source>
      <translation>Alguns valores estão ausentes ou são infinitos. Remova essas amostras.</translation>
    </message>
    <message>
      <source>The values, from {low:g} to {high:g}, are too large or too small to compute with. Change their unit, or declare the missing-value code if that is one.</source>
      <translation>Os valores, de {low:g} a {high:g}, são grandes ou pequenos demais para o cálculo. Mude a unidade, ou declare o código de valor ausente, se for o caso.</translation>
    </message>
    <message>
      <source>There are no samples with both a place and a value. Check the layer and the field.</source>
      <translation>Não há amostras com posição e valor. Verifique a camada e o atributo.</translation>
    </message>
    <message>
      <source>Samples in depth need an x, a y and a height each, and any holes a name for each.</source>
      <translation>Amostras em profundidade precisam cada uma de x, y e cota, e os furos, se houver, de um nome para cada uma.</translation>
    </message>
    <message>
      <source>Samples in time need an x, a y and a day each, and any sites a name for each.</source>
      <translation>Amostras no tempo precisam de um x, um y e um dia cada, e os locais, se houver, de um nome para cada uma.</translation>
    </message>
    <message>
      <source>The series has {count} rows, and the most is {limit}. Keep fewer years, or average the readings by day or by month.</source>
      <translation>A série tem {count} linhas, e o máximo é {limit}. Mantenha menos anos, ou tire a média das leituras por dia ou por mês.</translation>
    </message>
    <message>
      <source>The sites and the samples must have the same kind of coordinates.</source>
      <translation>Os locais e as amostras devem ter o mesmo tipo de coordenadas.</translation>
    </message>
    <message>
      <source>These samples hold labels, not numbers. Use categorical kriging for classes.</source>
      <translation>Estas amostras contêm rótulos, e não números. Use a krigagem categórica para classes.</translation>
    </message>
    <message>
      <source>No sample falls in the classes {codes} of the covariate {name}, so their effect is unknown. Merge them with others, declare them NoData, or keep them out of the map with a mask.</source>
      <translation>Nenhuma amostra cai nas classes {codes} da covariável {name}, e o efeito delas é desconhecido. Junte-as a outras, declare-as como NoData, ou exclua-as do mapa com um contorno.</translation>
    </message>
    <message>
      <source>Too few samples: at least {need} at different places are needed, and there are {have}. Check the field, the selection and any filter on the layer.</source>
      <translation>Poucas amostras: são necessárias pelo menos {need} em locais diferentes, e há {have}. Verifique o atributo, a seleção e qualquer filtro da camada.</translation>
    </message>
    <message>
      <source>The covariate {name} has {count} different values at the samples, too many for classes. If it is a measurement, move it from CLASS_COVARIATES to COVARIATES. Otherwise merge some classes.</source>
      <translation>A covariável {name} tem {count} valores diferentes nas amostras, demais para classes. Se for uma medida, passe-a de CLASS_COVARIATES para COVARIATES. Caso contrário, junte algumas classes.</translation>
    </message>
    <message>
      <source>Barriers cut some of the sites off from all samples.</source>
      <translation>As barreiras isolam alguns dos locais de todas as amostras.</translation>
    </message>
    <message>
      <source>Unknown output {name}. Choose from: {offered}.</source>
      <translation>Saída desconhecida: {name}. Escolha entre: {offered}.</translation>
    </message>
    <message>
      <source>The samples have {count} [covariate|covariates]. Give the same ones for the sites.</source>
      <translation>As amostras têm {count} [covariável|covariáveis]. Informe as mesmas para os locais.</translation>
    </message>
    <message>
      <source>{name}: {count} places, of which {shared} also have the field.</source>
      <translation>{name}: {count} locais, dos quais {shared} também têm o atributo.</translation>
    </message>
    <message>
      <source>The samples of {name} lie far from those of the field, at least {distance} away, so nothing shows how the two are related. Check SECONDARY and its CRS.</source>
      <translation>As amostras de {name} estão longe das do atributo, a pelo menos {distance}, e nada mostra como os dois se relacionam. Verifique SECONDARY e seu SRC.</translation>
    </message>
    <message>
      <source>The secondary variable {name} is constant, so it tells nothing. Take it out of SECONDARY_FIELDS.</source>
      <translation>A variável secundária {name} é constante e nada informa. Retire-a de SECONDARY_FIELDS.</translation>
    </message>
    <message>
      <source>{second} is a copy of {first}, or the same in other units, so it adds nothing. Take it out of SECONDARY_FIELDS, or merge the two into one field.</source>
      <translation>{second} é cópia de {first}, ou o mesmo em outra unidade, e nada acrescenta. Retire-a de SECONDARY_FIELDS, ou una as duas em um só atributo.</translation>
    </message>
    <message>
      <source>{name} is known only where the field is, so it can add little to the map. Cokriging pays where the secondary variable has many more samples.</source>
      <translation>{name} só é conhecida onde o atributo também é, e pouco pode acrescentar ao mapa. A cokrigagem compensa quando a variável secundária tem muito mais amostras.</translation>
    </message>
    <message>
      <source>Calibrated on {count} left-out samples: {blur:.0%} of each class moves to each next class, and {mix:.0%} of the overall distribution is mixed in.</source>
      <translation>Calibrado com {count} amostras deixadas de fora: {blur:.0%} de cada classe passa a cada classe vizinha, e mistura-se {mix:.0%} da distribuição global.</translation>
    </message>
    <message>
      <source>No calibration: it needs {count} samples that can be predicted from the others.</source>
      <translation>Sem calibração: são necessárias {count} amostras que possam ser estimadas pelas demais.</translation>
    </message>
    <message>
      <source>Cut-offs: {cutoffs}</source>
      <translation>Valores de corte: {cutoffs}</translation>
    </message>
    <message>
      <source>Use from 1 to {limit} cut-offs, not {count}; 5 to 15 are usually enough.</source>
      <translation>Use de 1 a {limit} valores de corte, e não {count}; de 5 a 15 costumam bastar.</translation>
    </message>
    <message>
      <source>The cut-offs must be numbers in ascending order, each given once: {cutoffs}.</source>
      <translation>Os valores de corte devem ser números em ordem crescente, sem repetição: {cutoffs}.</translation>
    </message>
    <message>
      <source>No sample lies on one side of the cut-offs {cutoffs}: they are outside the data, which run from {low} to {high}. Their probability is 0 or 1 everywhere.</source>
      <translation>Não há amostras de um dos lados dos valores de corte {cutoffs}: eles estão fora dos dados, que vão de {low} a {high}. A sua probabilidade é 0 ou 1 em toda parte.</translation>
    </message>
    <message>
      <source>Tied values leave room for {have} of the {wanted} cut-offs.</source>
      <translation>Os valores repetidos deixam espaço para {have} dos {wanted} valores de corte.</translation>
    </message>
    <message>
      <source>No sample was measured below {low}, so the non-detects may lie on either side of {limits}. Around them, the risk and the area above rest on an assumption, and not on data. It would take a lower detection limit to show clean ground.</source>
      <translation>Nenhuma amostra foi medida abaixo de {low}, e por isso os valores não detectados podem estar de qualquer lado de {limits}. Ao redor deles, o risco e a área acima dependem de uma suposição, e não de dados. Seria preciso um limite de detecção menor para mostrar uma área limpa.</translation>
    </message>
    <message>
      <source>No sample was measured above {high}, so those over a limit may lie on either side of {limits}. Around them, the risk and the area above rest on an assumption, and not on data.</source>
      <translation>Nenhuma amostra foi medida acima de {high}, e por isso as que passam de um limite podem estar de qualquer lado de {limits}. Ao redor delas, o risco e a área acima dependem de uma suposição, e não de dados.</translation>
    </message>
    <message>
      <source>{count} [limit lies|limits lie] outside the samples, which run from {low} to {high}: {limits}. The risk there rests on the assumed shape of the tail, and not on data. Check the units.</source>
      <translation>{count} [limiar está|limiares estão] fora da faixa das amostras, que vão de {low} a {high}: {limits}. O risco ali depende da forma suposta da cauda, e não dos dados. Confira as unidades.</translation>
    </message>
    <message>
      <source>The cut-offs cannot resolve the limits {limits}: places well above and well below them fall in one class, and get too similar a risk. Map again with the limits in CUTOFFS, or with automatic cut-offs and no UPPER_TAIL.</source>
      <translation>Os valores de corte não distinguem os limiares {limits}: locais bem acima e bem abaixo deles caem na mesma classe e recebem riscos parecidos demais. Refaça o mapa com os limiares em CUTOFFS, ou com valores de corte automáticos e sem UPPER_TAIL.</translation>
    </message>
    <message>
      <source>This file was written by a newer IndiKrig. Update the plugin to open it.</source>
      <translation>Este arquivo foi gravado por um IndiKrig mais novo. Atualize o complemento para abri-lo.</translation>
    </message>
    <message>
      <source>The description of the distribution in this raster is damaged. Run indicator kriging again.</source>
      <translation>A descrição da distribuição neste raster está danificada. Execute de novo a krigagem por indicação.</translation>
    </message>
    <message>
      <source>The exponent of the upper tail must lie between 0.05 and 20.</source>
      <translation>O expoente da cauda superior deve estar entre 0,05 e 20.</translation>
    </message>
    <message>
      <source>A hyperbolic tail needs a last cut-off above zero. Choose another upper tail.</source>
      <translation>A cauda hiperbólica precisa de um último valor de corte acima de zero. Escolha outra cauda superior.</translation>
    </message>
    <message>
      <source>{name} must lie outside the cut-offs, and is inside the one at {cutoff}.</source>
      <translation>{name} deve ficar fora dos valores de corte, mas não fica além de {cutoff}.</translation>
    </message>
    <message>
      <source>With stated cut-offs, a linear or power tail is spread all the way to {name}, which lies far from the samples and so pulls the estimates. Bring it closer, or leave the cut-offs automatic.</source>
      <translation>Com valores de corte informados, uma cauda linear ou de potência se estende até {name}, que está longe das amostras e por isso puxa as estimativas. Aproxime-o ou deixe os valores de corte automáticos.</translation>
    </message>
    <message>
      <source>{count} [sample lies|samples lie] beyond {name}. In the distribution [it counts|they count] as that value.</source>
      <translation>{count} [amostra tem valor|amostras têm valor] além de {name}. Na distribuição, [ela conta|elas contam] como esse valor.</translation>
    </message>
    <message>
      <source>Quantile levels lie from 0 to 1, such as 0.05 for 5%, and not {levels}.</source>
      <translation>Os níveis dos quantis vão de 0 a 1, como 0,05 para 5%, e não {levels}.</translation>
    </message>
    <message>
      <source>The two costs cannot be negative, nor both zero.</source>
      <translation>Os dois custos não podem ser negativos, nem ambos zero.</translation>
    </message>
    <message>
      <source>Give from 1 to {limit} limits between the intervals, in ascending order.</source>
      <translation>Informe de 1 a {limit} limites entre os intervalos, em ordem crescente.</translation>
    </message>
    <message>
      <source>The soft probabilities of the classes must sum to 1 in every row.</source>
      <translation>As probabilidades indiretas das classes devem somar 1 em cada linha.</translation>
    </message>
    <message>
      <source>Each soft interval needs a lower bound that is not above its upper bound.</source>
      <translation>Cada intervalo indireto precisa de um limite inferior que não passe do superior.</translation>
    </message>
    <message>
      <source>Soft probabilities are cumulative, so they cannot fall from one cut-off to the next.</source>
      <translation>As probabilidades indiretas são acumuladas, por isso não podem cair de um valor de corte para o seguinte.</translation>
    </message>
    <message>
      <source>Each soft sample needs {count} probabilities from 0 to 1, one for each cut-off or class.</source>
      <translation>Cada amostra indireta precisa de {count} probabilidades de 0 a 1, uma para cada valor de corte ou classe.</translation>
    </message>
    <message>
      <source>the values</source>
      <translation>valores originais</translation>
    </message>
    <message>
      <source>the square roots</source>
      <translation>raízes quadradas</translation>
    </message>
    <message>
      <source>the logarithms</source>
      <translation>logaritmos</translation>
    </message>
    <message>
      <source>the normal scores</source>
      <translation>escores normais</translation>
    </message>
    <message>
      <source>Nothing was detected in any sample. The map says only that values lie below the limits.</source>
      <translation>Nada foi detectado em nenhuma amostra. O mapa diz apenas que os valores estão abaixo dos limites.</translation>
    </message>
    <message>
      <source>The plain mean is {plain}, and the declustered mean {declustered}.</source>
      <translation>A média simples é {plain}, e a média desagrupada é {declustered}.</translation>
    </message>
    <message>
      <source>No sample has a measured value. The map says only on which side of the limits values lie.</source>
      <translation>Nenhuma amostra tem valor medido. O mapa só diz de que lado dos limites estão os valores.</translation>
    </message>
    <message>
      <source>{count} [cell or site has|cells or sites have] too few samples within the search radius, and [is|are] left empty. To fill [it|them], raise RADIUS or lower MIN_POINTS.</source>
      <translation>{count} [célula ou local tem|células ou locais têm] poucas amostras dentro do raio de busca e [fica vazio|ficam vazios]. Para [preenchê-lo|preenchê-los], aumente RADIUS ou diminua MIN_POINTS.</translation>
    </message>
    <message>
      <source>At {count} [cell or site|cells or sites] the kriging system was unstable, and was regularised with a small added nugget. Close samples and a smooth model without a nugget cause this: add a nugget to the model.</source>
      <translation>Em {count} [célula ou local|células ou locais] o sistema de krigagem era instável e foi regularizado com um pequeno efeito pepita. Isso ocorre com amostras próximas e um modelo suave sem efeito pepita: acrescente um ao modelo.</translation>
    </message>
    <message>
      <source>At {count} [cell or site|cells or sites] a covariate or a term of the trend did not vary on its own among the neighbours, and was left out there. Look for covariates that repeat each other, or clear MAX_POINTS.</source>
      <translation>Em {count} [célula ou local|células ou locais], uma covariável ou um termo da tendência não variou por si só entre os vizinhos e foi omitido ali. Procure covariáveis que se repetem ou deixe MAX_POINTS em branco.</translation>
    </message>
    <message>
      <source>A covariate or a term of the trend does not vary on its own over the samples, and was left out. Look for covariates that repeat each other, or samples that lie along one line.</source>
      <translation>Uma covariável ou um termo da tendência não varia de forma independente nas amostras e foi deixado de fora. Procure covariáveis que se repetem ou amostras dispostas em uma única linha.</translation>
    </message>
    <message>
      <source>At {count} [cell or site|cells or sites] a covariate lies beyond its values at the samples. Its relation is followed on there, with error bars that widen. No sample can show whether it still holds.</source>
      <translation>Em {count} [célula ou local|células ou locais] uma covariável está além dos seus valores nas amostras. A relação é prolongada ali, com margens de erro que se alargam. Nenhuma amostra pode mostrar se ela ainda vale.</translation>
    </message>
    <message>
      <source>At {count} [cell or site|cells or sites] a covariate lies far beyond its values at the samples. This distribution stays near the values that were sampled, so there it may be far off, and too sure. Sample there, leave those places out with MASK, or set APPROACH to Automatic, which follows a clear relation on.</source>
      <translation>Em {count} [célula ou local|células ou locais] uma covariável está muito além dos seus valores nas amostras. Esta distribuição fica perto dos valores amostrados, e ali pode errar muito e subestimar a incerteza. Amostre ali, exclua esses lugares com MASK, ou defina APPROACH como Automático, que prolonga uma relação clara.</translation>
    </message>
    <message>
      <source>{count} [estimate|estimates] lay beyond the possible values, and [was|were] set to the bound. MIN_VALUE and MAX_VALUE set other bounds.</source>
      <translation>{count} [estimativa ficou|estimativas ficaram] fora dos valores possíveis, e [foi levada|foram levadas] ao limite. MIN_VALUE e MAX_VALUE definem outros limites.</translation>
    </message>
    <message>
      <source>Order relations: the kriged probabilities were corrected at {count} [cell or site|cells or sites], by {size:.3f} on average.</source>
      <translation>Desvios de relação de ordem: as probabilidades krigadas foram corrigidas em {count} [célula ou local|células ou locais], em {size:.3f} na média.</translation>
    </message>
    <message>
      <source>At {count} [cell or site|cells or sites] every class had a probability of zero, so the overall proportions were used.</source>
      <translation>Em {count} [célula ou local|células ou locais] todas as classes tinham probabilidade zero, por isso foram usadas as proporções globais.</translation>
    </message>
    <message>
      <source>The model's sill does not suit these samples: it implies a variance of {implied}, and theirs is {actual}. The error bars are wrong by as much. Check the model's units and TRANSFORM, or clear the model to have it fitted.</source>
      <translation>O patamar do modelo não condiz com estas amostras: ele implica uma variância de {implied}, e a delas é {actual}. As margens de erro ficam distorcidas na mesma proporção. Confira as unidades do modelo e TRANSFORM, ou limpe o modelo para que seja ajustado.</translation>
    </message>
    <message>
      <source>This run needs the variogram of the logarithms or of the normal scores, whose variance is {variance}, but the model reaches {level}. Clear the model to have it fitted.</source>
      <translation>Esta execução precisa do semivariograma dos logaritmos ou dos escores normais, cuja variância é {variance}, mas o modelo chega a {level}. Limpe o modelo para que ele seja ajustado.</translation>
    </message>
    <message>
      <source>The pattern is not clear: values that vary at random from place to place (a pure nugget) would fit these samples about as well. Do not rely on the map's detail. That would take more samples, or closer ones.</source>
      <translation>O padrão não é claro: valores que variam ao acaso de um local a outro (efeito pepita puro) explicariam estas amostras quase tão bem. Não confie nos detalhes do mapa. Para isso seriam necessárias mais amostras, ou mais próximas.</translation>
    </message>
    <message>
      <source>There are too few pairs of samples to be sure of the pattern. More samples would give a surer map.</source>
      <translation>Há poucos pares de amostras para ter certeza do padrão. Mais amostras dariam um mapa mais seguro.</translation>
    </message>
    <message>
      <source>The samples lie in rows, and the values jump from one row to the next, as a harvester's do. What a row shares is taken as noise, to keep streaks off the map. If the stripes are real, run Fit variogram with Anisotropy set to Fitted, and use its model.</source>
      <translation>As amostras estão em passadas, e os valores saltam de uma para a outra, como os de uma colhedora. O que cada passada tem em comum é tratado como ruído, para evitar listras no mapa. Se as listras forem reais, execute Ajustar semivariograma com Anisotropia em Ajustada e use o modelo obtido.</translation>
    </message>
    <message>
      <source>Fitted {count} variograms, such as {text}</source>
      <translation>Foram ajustados {count} semivariogramas, como {text}</translation>
    </message>
    <message>
      <source>Fitted variogram: {text}</source>
      <translation>Semivariograma ajustado: {text}</translation>
    </message>
    <message>
      <source>The samples lie close to a sloping plane, which the variogram follows.</source>
      <translation>As amostras estão próximas de um plano inclinado, que o semivariograma acompanha.</translation>
    </message>
    <message>
      <source>Samples in depth or in time have only the automatic fit. Leave the shape, the structures, the method and the anisotropy at their defaults, or type a model.</source>
      <translation>Amostras em profundidade ou no tempo têm apenas o ajuste automático. Deixe a forma, as estruturas, o método e a anisotropia nos valores padrão, ou digite um modelo.</translation>
    </message>
    <message>
      <source>All samples have the same value, so the map is that value everywhere, with no uncertainty.</source>
      <translation>Todas as amostras têm o mesmo valor, por isso o mapa tem esse valor em toda parte, sem incerteza.</translation>
    </message>
    <message>
      <source>Too few samples to fit a variogram: there are {have} [point|points], and at least {need} are needed. Add samples, or use Kriging with a model typed in VARIOGRAM, which works from two.</source>
      <translation>Poucas amostras para ajustar um semivariograma: há {have} [ponto|pontos], e são necessários pelo menos {need}. Acrescente amostras, ou use a Krigagem com um modelo digitado em VARIOGRAM, que funciona a partir de duas.</translation>
    </message>
    <message>
      <source>The variable is constant: all samples have the same value or class, so there is no variogram to fit. Check the field and the cut-offs.</source>
      <translation>A variável é constante: todas as amostras têm o mesmo valor ou classe, por isso não há semivariograma a ajustar. Verifique o atributo e os valores de corte.</translation>
    </message>
    <message>
      <source>Choose a known shape, and from 1 to {limit} structures.</source>
      <translation>Escolha uma forma conhecida, e de 1 a {limit} estruturas.</translation>
    </message>
    <message>
      <source>Only {count} [lag|lags] of size {size} [holds|hold] pairs of samples, and a fit needs three. Change LAG_SIZE or LAG_COUNT.</source>
      <translation>Só {count} [lag|lags] de tamanho {size} [contém|contêm] pares de amostras, e o ajuste precisa de três. Altere LAG_SIZE ou LAG_COUNT.</translation>
    </message>
    <message>
      <source>Gaussian model of {scale}: {model}</source>
      <translation>Modelo gaussiano de {scale}: {model}</translation>
    </message>
    <message>
      <source>{name} lies in rows, and jumps from one row to the next. What a row shares is taken as noise. Leave MAX_POINTS empty, or the rows will show as streaks.</source>
      <translation>{name} está disposto em passadas e salta de uma para a outra. O que uma passada tem em comum é tratado como ruído. Deixe MAX_POINTS em branco, ou as passadas aparecerão como listras.</translation>
    </message>
    <message>
      <source>Cokriging needs variograms with a sill. Linear and power models have none.</source>
      <translation>A cokrigagem exige semivariogramas com patamar. Os modelos linear e de potência não o têm.</translation>
    </message>
    <message>
      <source>In the model, the field and {name} have a correlation of {r:.2f}.</source>
      <translation>No modelo, o atributo e {name} têm correlação de {r:.2f}.</translation>
    </message>
    <message>
      <source>The secondary variables are barely related to the field, so the map is close to plain kriging's.</source>
      <translation>As variáveis secundárias quase não se relacionam com o atributo, e o mapa fica próximo ao da krigagem.</translation>
    </message>
    <message>
      <source>{name} has {have} [sample|samples], and a fit needs at least {need}. Add samples, or type a model in VARIOGRAM.</source>
      <translation>{name} tem {have} [amostra|amostras], e o ajuste exige pelo menos {need}. Acrescente amostras, ou digite um modelo em VARIOGRAM.</translation>
    </message>
    <message>
      <source>Fitted variogram, without the samples' own errors: {text}</source>
      <translation>Semivariograma ajustado, sem os erros das amostras: {text}</translation>
    </message>
    <message>
      <source>The mean follows the depth.</source>
      <translation>A média acompanha a profundidade.</translation>
    </message>
    <message>
      <source>The covariate {name} adds nothing to what the rest tells, and is left out.</source>
      <translation>A covariável {name} nada acrescenta ao restante e foi descartada.</translation>
    </message>
    <message>
      <source>The covariate {name} is followed along a curve.</source>
      <translation>A covariável {name} entra por meio de uma curva.</translation>
    </message>
    <message>
      <source>The covariate {name} is followed.</source>
      <translation>A covariável {name} entra no modelo.</translation>
    </message>
    <message>
      <source>The variable is one of: values, indicators, categories.</source>
      <translation>A variável é uma destas: values, indicators, categories.</translation>
    </message>
    <message>
      <source>Two samples only {distance} apart disagree: {one} has {first}, and {other} has {second}. The map passes between close samples that disagree so much, and through all the others. Check them.</source>
      <translation>Duas amostras a apenas {distance} uma da outra discordam: {one} tem {first}, e {other} tem {second}. O mapa passa entre amostras próximas que discordam tanto, e por todas as outras. Confira-as.</translation>
    </message>
    <message>
      <source>These also disagree with a close neighbour: {names}.</source>
      <translation>Estas também discordam de uma vizinha próxima: {names}.</translation>
    </message>
    <message>
      <source>The trend and the covariates use up nearly all of the {count} samples, which leaves nothing to fit a variogram to. Use fewer COVARIATES, lower any TREND, or add samples.</source>
      <translation>A tendência e as covariáveis consomem quase todas as {count} amostras, e nada resta para ajustar um semivariograma. Use menos COVARIATES, reduza TREND se houver, ou acrescente amostras.</translation>
    </message>
    <message>
      <source>The field has {count} different values in {rows} samples, which is too many for classes (the limit is {limit}).</source>
      <translation>O atributo tem {count} valores diferentes em {rows} amostras, o que é demais para classes (o limite é {limit}).</translation>
    </message>
    <message>
      <source>It looks continuous: use indicator kriging.</source>
      <translation>Ele parece contínuo: use a krigagem por indicação.</translation>
    </message>
    <message>
      <source>Choose a field with broader classes, or group the labels in a new one.</source>
      <translation>Escolha um atributo com classes mais amplas, ou agrupe os rótulos em um novo.</translation>
    </message>
    <message>
      <source>The logarithm needs values above zero, and {count} [is|are] not (the least is {least}). Use indicator kriging, which takes zeros as they are.</source>
      <translation>O logaritmo precisa de valores acima de zero, mas {count} [é nulo ou negativo|são nulos ou negativos] (o menor é {least}). Use a krigagem por indicação, que aceita zeros como estão.</translation>
    </message>
    <message>
      <source>{name} is not above zero throughout, so it is used without the logarithm.</source>
      <translation>{name} nem sempre é maior que zero, por isso é usada sem o logaritmo.</translation>
    </message>
    <message>
      <source>The grid would have {columns} by {rows} cells, and the limit is {limit} cells. Use a larger cell size or a smaller extent, and check that the size is in the units of the output CRS.</source>
      <translation>A grade teria {columns} por {rows} células, e o limite é de {limit} células. Use células maiores ou uma extensão menor, e verifique se o tamanho está nas unidades do SRC de saída.</translation>
    </message>
    <message>
      <source>The extent has no area. Give it as xmin,xmax,ymin,ymax.</source>
      <translation>A extensão não tem área. Informe-a como xmin,xmax,ymin,ymax.</translation>
    </message>
    <message>
      <source>The cell size must be a number above zero.</source>
      <translation>O tamanho da célula deve ser um número acima de zero.</translation>
    </message>
    <message>
      <source>LEVELS run from {first} to {last} {unit}, and the samples only from {low} to {high}.</source>
      <translation>LEVELS vão de {first} a {last} {unit}, e as amostras, só de {low} a {high}.</translation>
    </message>
    <message>
      <source>Give them in the unit and the direction of the depths.</source>
      <translation>Informe-os na unidade e no sentido das profundidades.</translation>
    </message>
    <message>
      <source>Far beyond the samples a layer is empty, or is a guess that may be wrong.</source>
      <translation>Muito além das amostras, uma camada fica vazia, ou é uma extrapolação que pode estar errada.</translation>
    </message>
    <message>
      <source>to</source>
      <translation>a</translation>
    </message>
    <message>
      <source>LEVELS takes the boundaries of the layers in order, such as 0 20 40: two or more.</source>
      <translation>LEVELS recebe os limites das camadas em ordem, como 0 20 40: dois ou mais.</translation>
    </message>
    <message>
      <source>Some lines of BARRIERS run almost on top of each other. Keep one of them, or snap them.</source>
      <translation>Algumas linhas de BARRIERS correm quase uma sobre a outra. Mantenha uma delas, ou alinhe-as.</translation>
    </message>
    <message>
      <source>distance to the edge</source>
      <translation>distância à borda</translation>
    </message>
    <message>
      <source>0.5</source>
      <translation>0,5</translation>
    </message>
    <message>
      <source>{count} [site does|sites do] not follow those nearby, which may mean a perched or a pumped well: {names}. Such a site's readings shape the map only close around it. If they are wrong, or of another aquifer, leave them out by FILTER.</source>
      <translation>{count} [local não acompanha|locais não acompanham] os vizinhos, o que pode indicar um poço em aquífero suspenso ou bombeado: {names}. As leituras de um local assim só influem no mapa bem perto dele. Se estiverem erradas, ou forem de outro aquífero, exclua-as com FILTER.</translation>
    </message>
    <message>
      <source>Each cell is cut into {count} by {count} points, to match its samples.</source>
      <translation>Cada célula é dividida em {count} por {count} pontos, conforme as amostras que contém.</translation>
    </message>
    <message>
      <source>A cell holds about {count:.0f} samples, and its mean is kriged from only the {neighbours} nearest to its centre. Clear MAX_POINTS, or use smaller cells.</source>
      <translation>Uma célula contém cerca de {count:.0f} amostras, e sua média é krigada só com as {neighbours} mais próximas do centro. Deixe MAX_POINTS em branco ou use células menores.</translation>
    </message>
    <message>
      <source>categorical kriging</source>
      <translation>krigagem categórica</translation>
    </message>
    <message>
      <source>The probability of each of the {count} classes was found by indicator kriging.</source>
      <translation>A probabilidade de cada uma das {count} classes foi obtida por krigagem por indicação.</translation>
    </message>
    <message>
      <source>the commonest class ({label})</source>
      <translation>classe mais comum: {label}</translation>
    </message>
    <message>
      <source>The most probable one is mapped.</source>
      <translation>O mapa mostra a mais provável.</translation>
    </message>
    <message>
      <source>They are mapped so that each keeps its share of the area.</source>
      <translation>Elas são mapeadas de modo que cada uma mantenha sua fração da área.</translation>
    </message>
    <message>
      <source>Shares of the classes in the result: {shares}.</source>
      <translation>Frações das classes no resultado: {shares}.</translation>
    </message>
    <message>
      <source>Give {count} proportions that sum to 1 or to 100, one for each class in this order: {labels}.</source>
      <translation>Informe {count} proporções que somem 1 ou 100, uma para cada classe, nesta ordem: {labels}.</translation>
    </message>
    <message>
      <source>Class {code}: {label}, {count} [sample|samples], proportion {share:.1%}</source>
      <translation>Classe {code}: {label}, {count} [amostra|amostras], proporção {share:.1%}</translation>
    </message>
    <message>
      <source>These classes have fewer than {count} samples, and will be mapped only close to them: {labels}.</source>
      <translation>Estas classes têm menos de {count} amostras e só serão mapeadas perto delas: {labels}.</translation>
    </message>
    <message>
      <source>cokriging</source>
      <translation>cokrigagem</translation>
    </message>
    <message>
      <source>The method was ordinary cokriging with {names}.</source>
      <translation>O método foi a cokrigagem ordinária com {names}.</translation>
    </message>
    <message>
      <source>Cokriging is ordinary, and takes no other KRIGING_TYPE, and no TREND, MEAN or ERROR_FIELD. Clear them, or clear SECONDARY_FIELDS.</source>
      <translation>A cokrigagem é ordinária e não aceita outro KRIGING_TYPE, nem TREND, MEAN ou ERROR_FIELD. Limpe-os, ou limpe SECONDARY_FIELDS.</translation>
    </message>
    <message>
      <source>Cokriging has no model for samples in depth. Use Kriging, or map each layer.</source>
      <translation>A cokrigagem não tem modelo para amostras em profundidade. Use a Krigagem, ou mapeie cada camada.</translation>
    </message>
    <message>
      <source>The model gives {name} a sill of {sill}, and its variance here is {variance}. With TRANSFORM, a variable is taken as its logarithm only if it is above zero throughout. Fit the model to these samples.</source>
      <translation>O modelo dá a {name} um patamar de {sill}, e a sua variância aqui é {variance}. Com TRANSFORM, usa-se o logaritmo de uma variável só se ela for sempre maior que zero. Ajuste o modelo a estas amostras.</translation>
    </message>
    <message>
      <source>Disjunctive kriging takes no soft samples. Clear SOFT_DATA, or change APPROACH.</source>
      <translation>A krigagem disjuntiva não aceita amostras indiretas. Limpe SOFT_DATA, ou mude APPROACH.</translation>
    </message>
    <message>
      <source>kriging of directions</source>
      <translation>krigagem de direções</translation>
    </message>
    <message>
      <source>The directions were taken as unit vectors, whose two components were kriged. The error is a circular standard deviation.</source>
      <translation>As direções foram tratadas como vetores unitários, cujas duas componentes foram krigadas. O erro é um desvio padrão circular.</translation>
    </message>
    <message>
      <source>the component along the mean direction</source>
      <translation>a componente ao longo da direção média</translation>
    </message>
    <message>
      <source>the component across the mean direction</source>
      <translation>a componente transversal à direção média</translation>
    </message>
    <message>
      <source>Disjunctive kriging needs a variogram with a sill. Linear and power models have none.</source>
      <translation>A krigagem disjuntiva exige um semivariograma com patamar. Os modelos linear e de potência não o têm.</translation>
    </message>
    <message>
      <source>indicator kriging</source>
      <translation>krigagem por indicação</translation>
    </message>
    <message>
      <source>automatic, with {rest:.0%} indicators and {weight:.0%} a Gaussian model of {scale}</source>
      <translation>automática, com {rest:.0%} de indicação e {weight:.0%} de um modelo gaussiano de {scale}</translation>
    </message>
    <message>
      <source>Approach: {approach}.</source>
      <translation>Abordagem: {approach}.</translation>
    </message>
    <message>
      <source>The distribution of likely values at each place was found by {how}, and its mean is the estimate.</source>
      <translation>A distribuição dos valores prováveis em cada local foi obtida por {how}, e sua média é a estimativa.</translation>
    </message>
    <message>
      <source>The distribution of likely values at each place was found by {how}. As the values span orders of magnitude, the median is drawn, contoured and tested, while totals come from the mean.</source>
      <translation>A distribuição dos valores prováveis em cada local foi obtida por {how}. Como os valores abrangem ordens de grandeza, o mapa, as isolinhas e o teste usam a mediana, e os totais vêm da média.</translation>
    </message>
    <message>
      <source>a mixture of {first} ({rest:.0%}) and {second} ({weight:.0%})</source>
      <translation>uma mistura de {first} ({rest:.0%}) e {second} ({weight:.0%})</translation>
    </message>
    <message>
      <source>{method}, with the nugget taken as fine detail and not as error</source>
      <translation>{method}, com o efeito pepita tratado como detalhe fino e não como erro</translation>
    </message>
    <message>
      <source>the indicator {name}</source>
      <translation>indicador {name}</translation>
    </message>
    <message>
      <source>{scale} (standardised)</source>
      <translation>{scale} em escala padronizada</translation>
    </message>
    <message>
      <source>For the means of blocks, make the predictor with blocks=True.</source>
      <translation>Para médias de blocos, crie o preditor com blocks=True.</translation>
    </message>
    <message>
      <source>Disjunctive kriging cannot simulate. The multi-Gaussian approach has the same model.</source>
      <translation>A krigagem disjuntiva não simula. A abordagem multigaussiana tem o mesmo modelo.</translation>
    </message>
    <message>
      <source>The likely cause is a tail that is spread out to MIN_VALUE, MAX_VALUE or a cut-off. Bring it closer.</source>
      <translation>A causa provável é uma cauda estendida até MIN_VALUE, MAX_VALUE ou um valor de corte. Aproxime esse limite.</translation>
    </message>
    <message>
      <source>The likely cause is that the Gaussian model carries a slope on past the samples. Map only near them with FOOTPRINT or MASK, or set MIN_VALUE and MAX_VALUE.</source>
      <translation>A causa provável é que o modelo gaussiano prolonga uma inclinação para além das amostras. Mapeie apenas perto delas, com FOOTPRINT ou MASK, ou defina MIN_VALUE e MAX_VALUE.</translation>
    </message>
    <message>
      <source>disjunctive kriging</source>
      <translation>krigagem disjuntiva</translation>
    </message>
    <message>
      <source>{method} at {count} [cut-off|cut-offs]</source>
      <translation>{method} em {count} [valor de corte|valores de corte]</translation>
    </message>
    <message>
      <source>Gaussian kriging of {scale}</source>
      <translation>krigagem gaussiana de {scale}</translation>
    </message>
    <message>
      <source>With fewer than {count} samples, indicators alone give intervals that are too narrow. Set APPROACH to Automatic.</source>
      <translation>Com menos de {count} amostras, a indicação sozinha dá intervalos estreitos demais. Defina APPROACH como Automático.</translation>
    </message>
    <message>
      <source>The samples are too few or too far apart to fix the pattern between them. The map honours each one, but how far a high value reaches is uncertain.</source>
      <translation>As amostras são poucas ou distantes demais para definir o padrão entre elas. O mapa respeita cada uma, mas é incerto até onde um valor alto se estende.</translation>
    </message>
    <message>
      <source>The values span orders of magnitude, so the nugget is taken as detail within {distance} of a sample, and not as error. The map honours each sample.</source>
      <translation>Os valores abrangem ordens de grandeza, por isso o efeito pepita é tratado como detalhe a até {distance} de uma amostra, e não como erro. O mapa respeita cada amostra.</translation>
    </message>
    <message>
      <source>Simulation needs an IndicatorKriging or a CategoricalKriging.</source>
      <translation>A simulação exige um IndicatorKriging ou um CategoricalKriging.</translation>
    </message>
    <message>
      <source>Calibrated on {count} left-out samples: the Gaussian model's deviations are multiplied by {factor:.2f}.</source>
      <translation>Calibrado com {count} amostras deixadas de fora: os desvios do modelo gaussiano são multiplicados por {factor:.2f}.</translation>
    </message>
    <message>
      <source>The indicators count for little, and so share the model of the middle cut-off.</source>
      <translation>A indicação pesa pouco e, por isso, usa em todos os valores de corte o modelo do central.</translation>
    </message>
    <message>
      <source>The errors follow the readings, which would bias the map. So each counts only by how it compares with the usual error at its level.</source>
      <translation>Os erros acompanham as leituras, o que enviesaria o mapa. Por isso cada um só conta em comparação com o erro usual no seu nível.</translation>
    </message>
    <message>
      <source>An error in ERROR_FIELD is a standard deviation, so it is zero or more, and {count} [is|are] not, such as {example}. Correct them.</source>
      <translation>Um erro em ERROR_FIELD é um desvio padrão, portanto maior ou igual a zero, mas {count} não [atende|atendem] a isso, como {example}. Corrija-os.</translation>
    </message>
    <message>
      <source>The errors in ERROR_FIELD follow the readings, so those that erred to one side count for more, and the map is biased. Clear the model, and that is allowed for.</source>
      <translation>Os erros em ERROR_FIELD acompanham as leituras, então as que erraram para um lado pesam mais, e o mapa fica enviesado. Limpe o modelo, e isso será levado em conta.</translation>
    </message>
    <message>
      <source>The usual way back from logarithms would give the map {factor} times the mean of the samples, so only {share:.0%} of its correction is made, and the variances are rough. Indicator kriging suits these data better.</source>
      <translation>A retrotransformação usual dos logaritmos daria ao mapa {factor} vezes a média das amostras, por isso só {share:.0%} da sua correção é feita, e as variâncias são aproximadas. A Krigagem por indicação é mais adequada a estes dados.</translation>
    </message>
    <message>
      <source>The logarithms are far from normal, as happens with non-detects and values near zero. The usual way back from them would inflate the map {factor} times, so only {share:.0%} of its correction is made, and the variances are rough. Indicator kriging suits these data better.</source>
      <translation>Os logaritmos estão longe da normalidade, como ocorre com valores não detectados ou próximos de zero. A retrotransformação usual inflaria o mapa {factor} vezes; por isso, só {share:.0%} da correção é aplicada, e as variâncias são aproximadas. A Krigagem por indicação convém mais a estes dados.</translation>
    </message>
    <message>
      <source>The likely cause is that the trend or a covariate is carried past what the samples cover. Unless you trust it there, map only near the samples with FOOTPRINT or MASK, or use a lower TREND.</source>
      <translation>A causa provável é que a tendência ou uma covariável é extrapolada para além do que as amostras cobrem. Se não confiar nela ali, mapeie somente perto das amostras, com FOOTPRINT ou MASK, ou use um TREND menor.</translation>
    </message>
    <message>
      <source>The estimates run from {low} to {high}, far beyond the samples, which run from {least} to {most}. {cause}</source>
      <translation>As estimativas vão de {low} a {high}, muito além das amostras, que vão de {least} a {most}. {cause}</translation>
    </message>
    <message>
      <source>No sample is negative, but the estimates go down to {low}: kriging undershoots beside high values. If the quantity cannot be negative, set MIN_VALUE to 0, or use the logarithm or Indicator kriging.</source>
      <translation>Nenhuma amostra é negativa, mas as estimativas descem até {low}: a krigagem dá pesos negativos a valores altos próximos. Se a grandeza não pode ser negativa, defina MIN_VALUE como 0, ou use o logaritmo ou a Krigagem por indicação.</translation>
    </message>
    <message>
      <source>No sample is above 100, but the estimates go up to {high}. If they are percentages, set MAX_VALUE to 100.</source>
      <translation>Nenhuma amostra passa de 100, mas as estimativas chegam a {high}. Se forem porcentagens, defina MAX_VALUE como 100.</translation>
    </message>
    <message>
      <source>Left-out samples bear out {trust:.0%} of what the soft samples say.</source>
      <translation>As amostras deixadas de fora confirmam {trust:.0%} do que dizem as amostras indiretas.</translation>
    </message>
    <message>
      <source>{count} soft [sample is|samples are] used.</source>
      <translation>[É usada|São usadas] {count} [amostra indireta|amostras indiretas].</translation>
    </message>
    <message>
      <source>The soft samples agree poorly with the measured ones, and count for little. Check their fields, and the order of the cut-offs or classes.</source>
      <translation>As amostras indiretas concordam mal com as medidas e pesam pouco. Confira os atributos delas e a ordem dos valores de corte ou das classes.</translation>
    </message>
    <message>
      <source>{count} soft [sample shares its|samples share their] place with another, and [was|were] averaged.</source>
      <translation>{count} [amostra indireta divide|amostras indiretas dividem] o local com outra, e foi usada a média.</translation>
    </message>
    <message>
      <source>The soft samples that claim to be sure contradict the measured ones, and are not taken as sure. Check their fields, their units, and the order of the cut-offs or classes.</source>
      <translation>As amostras indiretas declaradas como certas contradizem as medidas, por isso são tratadas como incertas. Confira os atributos, as unidades e a ordem dos valores de corte ou das classes.</translation>
    </message>
    <message>
      <source>{count} soft [sample lies on a measured one|samples lie on measured ones], which [prevails|prevail] there.</source>
      <translation>{count} [amostra indireta coincide com uma medida, que prevalece|amostras indiretas coincidem com amostras medidas, que prevalecem] ali.</translation>
    </message>
    <message>
      <source>The model is one of values, so its shape serves the whole distribution. For a model at each cut-off, fit the field as indicators, or give no model.</source>
      <translation>O modelo é o dos valores, por isso a sua forma vale para toda a distribuição. Para ter um modelo em cada valor de corte, ajuste o atributo por indicação ou não informe um modelo.</translation>
    </message>
    <message>
      <source>MIN_VALUE is above MAX_VALUE. Swap them.</source>
      <translation>MIN_VALUE é maior que MAX_VALUE. Troque-os.</translation>
    </message>
    <message>
      <source>The model file must be one of values, with the same TRANSFORM as this run.</source>
      <translation>O arquivo de modelo deve ser de valores, com o mesmo TRANSFORM desta execução.</translation>
    </message>
    <message>
      <source>THROUGH_SAMPLES takes the samples as exact, and ERROR_SHARE does not. Clear one.</source>
      <translation>THROUGH_SAMPLES trata as amostras como exatas, e ERROR_SHARE não. Desative um deles.</translation>
    </message>
    <message>
      <source>ERROR_SHARE lies from 0 to 1.</source>
      <translation>ERROR_SHARE vai de 0 a 1.</translation>
    </message>
    <message>
      <source>The model file must be one of indicators at cut-offs.</source>
      <translation>O arquivo de modelo deve ser de indicação por valores de corte.</translation>
    </message>
    <message>
      <source>Classes between cut-offs cannot meet each sample. For THROUGH_SAMPLES, set APPROACH to Automatic.</source>
      <translation>Com classes entre valores de corte, o mapa não passa por todas as amostras. Para THROUGH_SAMPLES, defina APPROACH como Automático.</translation>
    </message>
    <message>
      <source>The likely cause is a smooth variogram, which carries slopes on past the samples. Add a nugget, choose an exponential or spherical shape, or map only near the samples with FOOTPRINT or MASK.</source>
      <translation>A causa provável é um semivariograma suave, que prolonga as inclinações para além das amostras. Acrescente um efeito pepita, escolha o modelo exponencial ou o esférico, ou mapeie somente perto das amostras, com FOOTPRINT ou MASK.</translation>
    </message>
    <message>
      <source>kriging</source>
      <translation>krigagem</translation>
    </message>
    <message>
      <source>Allowing for the mean of each plot, the model is {model}.</source>
      <translation>Levando em conta a média de cada talhão, o modelo é {model}.</translation>
    </message>
    <message>
      <source>Simple kriging around a mean of {mean}.</source>
      <translation>Krigagem simples em torno da média {mean}.</translation>
    </message>
    <message>
      <source>The likely cause is that the trend or the covariates are fitted anew to each few neighbours. Clear MAX_POINTS, RADIUS, SECTORS and MIN_POINTS to have them fitted once to all the samples.</source>
      <translation>A causa provável é que a tendência ou as covariáveis são reajustadas a cada pequeno grupo de vizinhos. Limpe MAX_POINTS, RADIUS, SECTORS e MIN_POINTS para ajustá-las uma única vez a todas as amostras.</translation>
    </message>
    <message>
      <source>The likely cause is MEAN, which lies outside them. Check it.</source>
      <translation>A causa provável é MEAN, que está fora desse intervalo. Verifique-a.</translation>
    </message>
    <message>
      <source>The likely cause is the return from logarithms, which inflates estimates where the variance is large. Map only near the samples with FOOTPRINT or MASK, or use Indicator kriging.</source>
      <translation>A causa provável é a retrotransformação dos logaritmos, que infla as estimativas onde a variância é grande. Mapeie somente perto das amostras, com FOOTPRINT ou MASK, ou use a Krigagem por indicação.</translation>
    </message>
    <message>
      <source>simple kriging</source>
      <translation>krigagem simples</translation>
    </message>
    <message>
      <source>The method was {method}.</source>
      <translation>O método foi a {method}.</translation>
    </message>
    <message>
      <source>A mean is used only by simple kriging, and with the logarithm it must be above zero.</source>
      <translation>A média só é usada pela krigagem simples e, com o logaritmo, deve ser maior que zero.</translation>
    </message>
    <message>
      <source>THROUGH_SAMPLES takes the samples as exact, and ERROR_FIELD does not. Clear one.</source>
      <translation>THROUGH_SAMPLES trata as amostras como exatas, e ERROR_FIELD não. Desative um deles.</translation>
    </message>
    <message>
      <source>The model has no nugget, so ERROR_SHARE filters nothing. Add a nugget, or give ERROR_FIELD.</source>
      <translation>O modelo não tem efeito pepita, e ERROR_SHARE nada filtra. Acrescente um efeito pepita, ou informe ERROR_FIELD.</translation>
    </message>
    <message>
      <source>universal kriging</source>
      <translation>krigagem universal</translation>
    </message>
    <message>
      <source>ordinary kriging</source>
      <translation>krigagem ordinária</translation>
    </message>
    <message>
      <source>Errors of measurement were filtered out.</source>
      <translation>Os erros de medição foram filtrados.</translation>
    </message>
    <message>
      <source>Within each plot the samples have the same value, so its map is that value, with no uncertainty.</source>
      <translation>Dentro de cada talhão as amostras têm o mesmo valor, então o mapa dele é esse valor, sem incerteza.</translation>
    </message>
    <message>
      <source>The rasters have only {count} [value|different values], too few for {zones} zones. Check them, or lower ZONE_COUNT.</source>
      <translation>Os rasters têm só {count} [valor|valores diferentes], poucos para {zones} zonas. Confira-os ou reduza ZONE_COUNT.</translation>
    </message>
    <message>
      <source>All samples have the same value, so they show no uncertainty to aim at. Type a model in VARIOGRAM, without THRESHOLDS.</source>
      <translation>Todas as amostras têm o mesmo valor e não mostram incerteza a reduzir. Digite um modelo em VARIOGRAM, sem THRESHOLDS.</translation>
    </message>
    <message>
      <source>No place is as far as MIN_DISTANCE from all the samples. Lower it, or check its unit.</source>
      <translation>Nenhum local fica a MIN_DISTANCE de todas as amostras. Reduza-a ou confira a unidade.</translation>
    </message>
    <message>
      <source>No place is better than another: the model is a pure nugget, or no cell is uncertain about THRESHOLDS. Check them.</source>
      <translation>Nenhum local é melhor que outro: o modelo é efeito pepita puro, ou em nenhuma célula há dúvida sobre THRESHOLDS. Confira-os.</translation>
    </message>
    <message>
      <source>A first survey needs a variogram with a sill. Linear and power models have none.</source>
      <translation>Um primeiro levantamento precisa de um semivariograma com patamar. Os modelos linear e de potência não o têm.</translation>
    </message>
    <message>
      <source>FORMULA cannot be read at "{where}". It takes names in double quotes, numbers, + - * / ^, brackets, comparisons, min, max and if, as in: max(0; 1000 * "CEC" * (60 - "V") / 80)</source>
      <translation>Não foi possível ler FORMULA em "{where}". Ela aceita nomes entre aspas duplas, números, + - * / ^, parênteses, comparações, min, max e se, como em: max(0; 1000 * "CTC" * (60 - "V") / 80)</translation>
    </message>
    <message>
      <source>"{number}" in FORMULA could be a thousand times off. Write it without a mark, or without its last zeros.</source>
      <translation>"{number}" em FORMULA pode estar mil vezes errado. Escreva sem separador, ou sem os zeros finais.</translation>
    </message>
    <message>
      <source>The commas in FORMULA can be read in two ways. Put semicolons between arguments.</source>
      <translation>As vírgulas em FORMULA podem ser lidas de dois modos. Separe os argumentos com ponto e vírgula.</translation>
    </message>
    <message>
      <source>negative yield</source>
      <translation>produtividade negativa</translation>
    </message>
    <message>
      <source>hardly any yield, in a turn</source>
      <translation>produtividade quase nula, em manobra</translation>
    </message>
    <message>
      <source>hardly any yield, unlike the neighbouring passes</source>
      <translation>produtividade quase nula, ao contrário das passadas vizinhas</translation>
    </message>
    <message>
      <source>far below the neighbouring passes, as from a partly full header</source>
      <translation>muito abaixo das passadas vizinhas, como quando a plataforma não colhe em toda a largura</translation>
    </message>
    <message>
      <source>start of a pass</source>
      <translation>início de passada</translation>
    </message>
    <message>
      <source>end of a pass</source>
      <translation>fim de passada</translation>
    </message>
    <message>
      <source>header up, or no swath</source>
      <translation>plataforma levantada, ou sem largura de corte</translation>
    </message>
    <message>
      <source>narrow swath</source>
      <translation>largura de corte reduzida</translation>
    </message>
    <message>
      <source>too slow</source>
      <translation>velocidade baixa demais</translation>
    </message>
    <message>
      <source>too fast</source>
      <translation>velocidade alta demais</translation>
    </message>
    <message>
      <source>sudden change of speed</source>
      <translation>mudança brusca de velocidade</translation>
    </message>
    <message>
      <source>implausible moisture</source>
      <translation>umidade improvável</translation>
    </message>
    <message>
      <source>LEVEL_BY multiplies values, and so cannot level those that are often negative.</source>
      <translation>LEVEL_BY multiplica os valores, e por isso não nivela os que são negativos com frequência.</translation>
    </message>
    <message>
      <source>LEVEL_BY has {count} different values. Choose a field that names up to {most} machines or surveys.</source>
      <translation>LEVEL_BY tem {count} valores diferentes. Escolha um atributo que identifique até {most} máquinas ou levantamentos.</translation>
    </message>
    <message>
      <source>The rate in {unit} is {formula}, where {maps}.</source>
      <translation>A dose em {unit} é {formula}, em que {maps}.</translation>
    </message>
    <message>
      <source>PRODUCTS needs the columns product, formula and unit. It may also have min, max, step and price.</source>
      <translation>PRODUCTS precisa das colunas produto, fórmula e unidade. Pode ter também mín, máx, passo e preço.</translation>
    </message>
    <message>
      <source>The unit "{text}" is none of these: {units}.</source>
      <translation>A unidade "{text}" não é nenhuma destas: {units}.</translation>
    </message>
    <message>
      <source>The row "{name}" of PRODUCTS cannot be used. {reason}</source>
      <translation>A linha "{name}" de PRODUCTS não pode ser usada. {reason}</translation>
    </message>
    <message>
      <source>The rate in {unit} is {formula}.</source>
      <translation>A dose em {unit} é {formula}.</translation>
    </message>
    <message>
      <source>PRODUCTS has no rows. List each product with its formula and unit.</source>
      <translation>PRODUCTS não tem linhas. Liste cada produto com a sua fórmula e a sua unidade.</translation>
    </message>
    <message>
      <source>The column {column} takes a number from zero up, and not "{text}".</source>
      <translation>A coluna {column} aceita um número maior ou igual a zero, e não "{text}".</translation>
    </message>
    <message>
      <source>The row of PRODUCTS with the formula {formula} has no product. Name it.</source>
      <translation>A linha de PRODUCTS com a fórmula {formula} não tem produto. Dê um nome a ele.</translation>
    </message>
    <message>
      <source>In PRODUCTS, both "{first}" and "{second}" could be the column {column}. Rename one.</source>
      <translation>Em PRODUCTS, tanto "{first}" quanto "{second}" podem ser a coluna {column}. Renomeie uma delas.</translation>
    </message>
    <message>
      <source>An earlier row has the same name. Rename or remove one.</source>
      <translation>Uma linha anterior tem o mesmo nome. Renomeie ou apague uma delas.</translation>
    </message>
    <message>
      <source>The formula seems to be one for lime or gypsum, and gives up to about {rate} {unit}, which is a thousand times off.</source>
      <translation>A fórmula parece ser de calcário ou gesso, e dá até cerca de {rate} {unit}, o que está mil vezes fora da escala.</translation>
    </message>
    <message>
      <source>Set UNIT to {unit}, or the product's unit in a table of products.</source>
      <translation>Mude UNIT para {unit}, ou a unidade do produto na tabela de produtos.</translation>
    </message>
    <message>
      <source>seeds/ha</source>
      <translation>sementes/ha</translation>
    </message>
    <message>
      <source>seeds</source>
      <translation>sementes</translation>
    </message>
    <message>
      <source>"{number}" in {name} could be a thousand times off. Write thousands without a mark, as 1250, and decimals with two digits or four, as 1.25.</source>
      <translation>"{number}" em {name} pode estar mil vezes errado. Escreva os milhares sem separador, como 1250, e os decimais com dois ou quatro dígitos, como 1,25.</translation>
    </message>
    <message>
      <source>There would be {count} different rates. Raise RATE_STEP, or set MAX_RATE.</source>
      <translation>Haveria {count} doses diferentes. Aumente RATE_STEP, ou defina MAX_RATE.</translation>
    </message>
    <message>
      <source>A few cells get up to {rate}, far more than the rest. Check the maps, or set MAX_RATE.</source>
      <translation>Algumas células recebem até {rate}, muito mais que as demais. Confira os mapas, ou defina MAX_RATE.</translation>
    </message>
    <message>
      <source>The limits and the step make the total {share:.0%} of what the formula gives. Check that MIN_RATE, MAX_RATE and RATE_STEP are in its unit.</source>
      <translation>Os limites e o passo deixam o total em {share:.0%} do que a fórmula dá. Confira se MIN_RATE, MAX_RATE e RATE_STEP estão na unidade dela.</translation>
    </message>
    <message>
      <source>The formula gives no rate above zero. Check it, and what each of its names is.</source>
      <translation>A fórmula não dá nenhuma dose acima de zero. Confira a fórmula e a que se refere cada nome usado nela.</translation>
    </message>
    <message>
      <source>The formula gives rates of about {rate} {unit}, which is unusual. Check UNIT, and the units of what the formula names: mmolc is ten times the number in cmolc.</source>
      <translation>A fórmula dá doses de cerca de {rate} {unit}, o que é incomum. Confira UNIT, e as unidades do que a fórmula usa: em mmolc o número é dez vezes o de cmolc.</translation>
    </message>
    <message>
      <source>MAX_RATE must be above zero, and no less than MIN_RATE.</source>
      <translation>MAX_RATE deve ser maior que zero, e não menor que MIN_RATE.</translation>
    </message>
    <message>
      <source>Some rates lie between the steps, to keep each plot's total.</source>
      <translation>Algumas doses ficam entre os passos, para manter o total de cada talhão.</translation>
    </message>
    <message>
      <source>The rates go in steps of {step}. RATE_STEP sets another.</source>
      <translation>As doses variam em passos de {step}. RATE_STEP define outro passo.</translation>
    </message>
    <message>
      <source>{area} ha lay in small patches, and joined a neighbouring zone.</source>
      <translation>{area} ha estavam em manchas pequenas e foram unidos a uma zona vizinha.</translation>
    </message>
    <message>
      <source>{count} [patch|patches] under MIN_AREA [touches|touch] no other, and [is|are] kept.</source>
      <translation>{count} [mancha menor|manchas menores] que MIN_AREA não [toca|tocam] nenhuma outra e [é mantida|são mantidas].</translation>
    </message>
    <message>
      <source>far below the other values (under {limit})</source>
      <translation>muito abaixo dos outros valores (menos de {limit})</translation>
    </message>
    <message>
      <source>far below its neighbours (about {value})</source>
      <translation>muito abaixo dos vizinhos (cerca de {value})</translation>
    </message>
    <message>
      <source>far above the other values (over {limit})</source>
      <translation>muito acima dos outros valores (mais de {limit})</translation>
    </message>
    <message>
      <source>far above its neighbours (about {value})</source>
      <translation>muito acima dos vizinhos (cerca de {value})</translation>
    </message>
    <message>
      <source>one of many rows at the same place</source>
      <translation>uma de muitas linhas no mesmo local</translation>
    </message>
    <message>
      <source>Fewer than {count} samples have a place and a possible value, too few to judge each other.</source>
      <translation>Menos de {count} amostras têm posição e valor possível, poucas para serem comparadas entre si.</translation>
    </message>
    <message>
      <source>All values are equal but for {values}, which are too few to judge. Check them yourself.</source>
      <translation>Todos os valores são iguais, exceto {values}, que são poucos para avaliar. Confira-os.</translation>
    </message>
    <message>
      <source>{count} [value|values] just below zero [is|are] kept. If [it is|they are] impossible, as for a yield, set MIN_VALUE.</source>
      <translation>{count} [valor|valores] pouco abaixo de zero [é mantido|são mantidos]. Se [for impossível|forem impossíveis], como em uma produtividade, defina MIN_VALUE.</translation>
    </message>
    <message>
      <source>looks like a code for missing data</source>
      <translation>parece um código de dado ausente</translation>
    </message>
    <message>
      <source>below the lowest possible value</source>
      <translation>abaixo do menor valor possível</translation>
    </message>
    <message>
      <source>above the highest possible value</source>
      <translation>acima do maior valor possível</translation>
    </message>
    <message>
      <source>drops to 0 in one step, as when the signal is lost</source>
      <translation>cai a 0 de uma vez, como em perda de sinal</translation>
    </message>
    <message>
      <source>same place and value as an earlier row</source>
      <translation>mesmo local e valor de uma linha anterior</translation>
    </message>
    <message>
      <source>Recommended number of zones: {count}.</source>
      <translation>Número de zonas recomendado: {count}.</translation>
    </message>
    <message>
      <source>Zone {number}</source>
      <translation>Zona {number}</translation>
    </message>
    <message>
      <source>{name} has extreme cells, such as one of {wildest}. So that they do not take a zone for themselves, the {count} outside {low} to {high} [is|are] zoned as those values. If they come from a wrong sample, find it with Screen samples.</source>
      <translation>{name} tem células extremas, como uma de {wildest}. Para que não formem uma zona à parte, {count} [célula|células] fora de {low} a {high} [é zoneada|são zoneadas] como se [tivesse|tivessem] esses valores. Se vierem de uma amostra errada, encontre-a com Triar amostras.</translation>
    </message>
    <message>
      <source>{count} [zone|zones] had only patches under MIN_AREA, and [is|are] gone.</source>
      <translation>{count} [zona só tinha|zonas só tinham] manchas menores que MIN_AREA e [desapareceu|desapareceram].</translation>
    </message>
    <message>
      <source>The raster {name} is constant, and has no part in the zones.</source>
      <translation>O raster {name} é constante e não influi nas zonas.</translation>
    </message>
    <message>
      <source>These zones have no area: {labels}.</source>
      <translation>Estas zonas não têm área: {labels}.</translation>
    </message>
    <message>
      <source>The boundary file ends before all of its vertices are listed. Export it again.</source>
      <translation>O arquivo de contorno termina antes de listar todos os vértices. Exporte-o de novo.</translation>
    </message>
    <message>
      <source>Line {line} of the boundary file, "{text}", does not fit Surfer's format: a line with the number of vertices, and then x and y for each. Check that number.</source>
      <translation>A linha {line} do arquivo de contorno, "{text}", não segue o formato do Surfer: uma linha com o número de vértices, e depois x e y de cada um. Confira esse número.</translation>
    </message>
    <message>
      <source>Map samples treats such values as intervals, which is best. Or say in CENSORED what to do with them.</source>
      <translation>Mapear amostras trata esses valores como intervalos, o que é o melhor. Ou diga em CENSORED o que fazer com eles.</translation>
    </message>
    <message>
      <source>The column {column} marks {count} [value|values] of {name} as below a detection limit.</source>
      <translation>A coluna {column} marca {count} [valor|valores] de {name} como abaixo de um limite de detecção.</translation>
    </message>
    <message>
      <source>The column {column} marks {count} [value|values] of {name} as over a limit.</source>
      <translation>A coluna {column} marca {count} [valor|valores] de {name} como acima de um limite.</translation>
    </message>
    <message>
      <source>{count} [value|values] below a detection limit ({examples}): {done}.</source>
      <translation>{count} [valor|valores] abaixo do limite de detecção ({examples}): {done}.</translation>
    </message>
    <message>
      <source>{count} [value|values] over an upper limit ({examples}) [was|were] taken at that limit. The true [one is|ones are] higher, so the map is too low around [it|them].</source>
      <translation>{count} [valor|valores] acima de um limite superior ({examples}) [foi substituído|foram substituídos] por esse limite. [O verdadeiro é maior|Os verdadeiros são maiores], e por isso o mapa fica baixo demais em torno [dele|deles].</translation>
    </message>
    <message>
      <source>{count} [value is|values are] below a detection limit, such as {examples}. The best is to treat them as intervals, as Map samples and Indicator kriging do. Or set CENSORED to use half the limit, use the limit, or skip them.</source>
      <translation>{count} [valor está|valores estão] abaixo do limite de detecção, como {examples}. O melhor é tratá-los como intervalos, como fazem Mapear amostras e a Krigagem por indicação. Ou escolha em CENSORED usar metade do limite, usar o limite ou ignorá-los.</translation>
    </message>
    <message>
      <source>Some of the values {examples} do not state their detection limit. Give it in DETECTION_LIMIT, write it in as in "&lt;0.1", or set CENSORED to skip them.</source>
      <translation>Alguns dos valores {examples} não informam o limite de detecção. Informe-o em DETECTION_LIMIT, escreva-o como em "&lt;0,1" ou ajuste CENSORED para ignorá-los.</translation>
    </message>
    <message>
      <source>{count} [value|values] below a limit ({examples}): each counts as an interval from the limit downward.</source>
      <translation>{count} [valor|valores] abaixo de um limite ({examples}): cada um conta como um intervalo do limite para baixo.</translation>
    </message>
    <message>
      <source>each was replaced by half the limit</source>
      <translation>cada um foi trocado pela metade do limite</translation>
    </message>
    <message>
      <source>each was replaced by the limit</source>
      <translation>cada um foi trocado pelo limite</translation>
    </message>
    <message>
      <source>each was skipped, which biases the map upward</source>
      <translation>cada um foi ignorado, o que puxa o mapa para cima</translation>
    </message>
    <message>
      <source>each counts as an interval from zero to the limit</source>
      <translation>cada um conta como um intervalo de zero ao limite</translation>
    </message>
    <message>
      <source>With so many below the limit, that makes the error bars too narrow. In Indicator kriging, set CENSORED to treat them as intervals.</source>
      <translation>Com tantos abaixo do limite, isso deixa as margens de erro estreitas demais. Na Krigagem por indicação, defina CENSORED para tratá-los como intervalos.</translation>
    </message>
    <message>
      <source>Some values over an upper limit ({examples}) do not state it. Write it in, as in "&gt;2400". They are the highest samples, so keep them.</source>
      <translation>Alguns valores acima de um limite superior ({examples}) não o informam. Escreva-o, como em "&gt;2400". São as amostras mais altas; por isso, mantenha-as.</translation>
    </message>
    <message>
      <source>{count} [value is|values are] over a limit, such as {examples}. The best is to treat them as intervals, as Map samples and Indicator kriging do. Or set CENSORED to use the limit, which makes the map too low around them.</source>
      <translation>{count} [valor está|valores estão] acima de um limite, como {examples}. O melhor é tratá-los como intervalos, como fazem Mapear amostras e a Krigagem por indicação. Ou escolha em CENSORED usar o limite, o que deixa o mapa baixo demais ao redor deles.</translation>
    </message>
    <message>
      <source>{count} [value|values] over a limit ({examples}): each counts as an interval from the limit upward.</source>
      <translation>{count} [valor|valores] acima de um limite ({examples}): cada um conta como um intervalo do limite para cima.</translation>
    </message>
    <message>
      <source>The field {name} is not numeric: row {row} holds "{text}". Correct or empty such values.</source>
      <translation>O atributo {name} não é numérico: a linha {row} contém "{text}". Corrija ou esvazie esses valores.</translation>
    </message>
    <message>
      <source>If they are classes, use categorical kriging. Write a value below a detection limit as in "&lt;0.1".</source>
      <translation>Se forem classes, use a krigagem categórica. Escreva um valor abaixo do limite de detecção como em "&lt;0,1".</translation>
    </message>
    <message>
      <source>{count} [value|values] of {name} [is|are] {codes}, a usual code for missing data.</source>
      <translation>{count} [valor|valores] de {name} [é|são] {codes}, um código usual de dado ausente.</translation>
    </message>
    <message>
      <source>{count} [row|rows] of {name} [holds|hold] the missing-value code {code}.</source>
      <translation>{count} [linha|linhas] de {name} [contém|contêm] o código de valor ausente {code}.</translation>
    </message>
    <message>
      <source>The negative values of {name} are read as detection limits.</source>
      <translation>Os valores negativos de {name} são lidos como limites de detecção.</translation>
    </message>
    <message>
      <source>The text in {name} was read with a decimal comma.</source>
      <translation>O texto em {name} foi lido com vírgula decimal.</translation>
    </message>
    <message>
      <source>One value of {name} is {code}, far from all the others. It may be a true reading, or a code for missing data.</source>
      <translation>Um valor de {name} é {code}, longe de todos os outros. Pode ser uma leitura verdadeira, ou um código de dado ausente.</translation>
    </message>
    <message>
      <source>If it is a code, empty its cell, or set NODATA_VALUE to {code}.</source>
      <translation>Se for um código, esvazie a célula, ou preencha NODATA_VALUE com {code}.</translation>
    </message>
    <message>
      <source>The column {column} gives the limit of {count} [non-detect|non-detects].</source>
      <translation>A coluna {column} dá o limite de {count} [valor não detectado|valores não detectados].</translation>
    </message>
    <message>
      <source>marked in {column}</source>
      <translation>marcados em {column}</translation>
    </message>
    <message>
      <source>{count} [value carries|values carry] a remark of the laboratory ({examples}), and [is used as a plain number|are used as plain numbers].</source>
      <translation>{count} [valor traz|valores trazem] uma observação do laboratório ({examples}), e [é usado como número comum|são usados como números comuns].</translation>
    </message>
    <message>
      <source>{count} [value was|values were] rejected by the laboratory ({examples}), and [is|are] skipped.</source>
      <translation>{count} [valor foi rejeitado|valores foram rejeitados] pelo laboratório ({examples}), e [é ignorado|são ignorados].</translation>
    </message>
    <message>
      <source>Those rows were skipped.</source>
      <translation>Essas linhas foram ignoradas.</translation>
    </message>
    <message>
      <source>The column {column} marks {count} [row|rows] as blanks or spiked samples ({labels}).</source>
      <translation>A coluna {column} marca {count} [linha|linhas] como brancos ou amostras fortificadas ({labels}).</translation>
    </message>
    <message>
      <source>The column "{column}" marks values as beyond a limit of the laboratory, and does not say of which field.</source>
      <translation>A coluna "{column}" marca valores como além de um limite do laboratório, e não diz de qual atributo.</translation>
    </message>
    <message>
      <source>If it speaks of {field}, rename it to "{field}_flag", and otherwise after the field that it does.</source>
      <translation>Se ela se refere a {field}, renomeie-a para "{field}_flag"; senão, dê a ela o nome do atributo a que se refere.</translation>
    </message>
    <message>
      <source>The columns {x} and {y} cannot be degrees, and are taken as projected coordinates. Give their CRS in INPUT_CRS. If they have lost their decimal marks, correct them.</source>
      <translation>As colunas {x} e {y} não podem ser graus, e são tratadas como coordenadas projetadas. Informe o SRC delas em INPUT_CRS. Se perderam o separador decimal, corrija-as.</translation>
    </message>
    <message>
      <source>The columns {x} and {y} fit only the other way round, and were swapped.</source>
      <translation>As colunas {x} e {y} só fazem sentido na ordem inversa e foram trocadas.</translation>
    </message>
    <message>
      <source>Line {line} has "{text}" in the column {name}, which is no coordinate. Write a number, or degrees such as 22°10'05" S, or leave it empty.</source>
      <translation>A linha {line} tem "{text}" na coluna {name}, o que não é uma coordenada. Escreva um número, ou graus como 22°10'05" S, ou deixe em branco.</translation>
    </message>
    <message>
      <source>The columns {x} and {y} were read as packed degrees, {form}.</source>
      <translation>As colunas {x} e {y} foram lidas como graus compactados, {form}.</translation>
    </message>
    <message>
      <source>Degrees that name no hemisphere are taken as north or east. If they are south or west, add a minus sign, or (S) and (W) to the names of the columns.</source>
      <translation>Graus que não indicam o hemisfério são tratados como norte ou leste. Se forem sul ou oeste, acrescente o sinal de menos, ou (S) e (W) aos nomes das colunas.</translation>
    </message>
    <message>
      <source>Correct these lines too: {lines}.</source>
      <translation>Corrija também estas linhas: {lines}.</translation>
    </message>
    <message>
      <source>Choose that of the sampling in DATE_FIELD.</source>
      <translation>Escolha a da amostragem em DATE_FIELD.</translation>
    </message>
    <message>
      <source>Rename the one that counts to "{name}".</source>
      <translation>Renomeie a que vale para "{name}".</translation>
    </message>
    <message>
      <source>Row {row} has "{text}" in {name}, which is no date. Write dates like 2024-03-01, months like 2024-03, or years like 2024.</source>
      <translation>A linha {row} tem "{text}" em {name}, que não é uma data. Escreva datas como 2024-03-01, meses como 2024-03 ou anos como 2024.</translation>
    </message>
    <message>
      <source>Several columns hold dates: {names}.</source>
      <translation>Várias colunas contêm datas: {names}.</translation>
    </message>
    <message>
      <source>The file is neither a layer that QGIS can open nor a text table. Check its format.</source>
      <translation>O arquivo não é uma camada que o QGIS abra nem uma tabela de texto. Confira o formato.</translation>
    </message>
    <message>
      <source>The file was read in the Geo-EAS format of GSLIB.</source>
      <translation>O arquivo foi lido no formato Geo-EAS do GSLIB.</translation>
    </message>
    <message>
      <source>The header is one name short. The first column is taken as the labels of the rows, as R writes them.</source>
      <translation>Falta um nome no cabeçalho. A primeira coluna é tratada como os rótulos das linhas, como o R os escreve.</translation>
    </message>
    <message>
      <source>This is an AGS file, which holds several tables in one text. Save the table of the holes and that of the results as a sheet each, and give them as PLACES and as the samples.</source>
      <translation>Este é um arquivo AGS, que traz várias tabelas em um só texto. Salve a tabela dos furos e a dos resultados em uma planilha cada, e informe-as como PLACES e como as amostras.</translation>
    </message>
    <message>
      <source>Line {line} has {have} [value|values], but there are {names} column names. Give every column a name and every row a value, such as NA, and put quotes around text that holds the separator.</source>
      <translation>A linha {line} tem {have} [valor|valores], mas há {names} nomes de colunas. Dê um nome a cada coluna e um valor a cada linha, como NA, e ponha entre aspas os textos que contêm o separador.</translation>
    </message>
    <message>
      <source>The file holds {format}, and not a table of text. Save its table as CSV or XLSX.</source>
      <translation>O arquivo contém {format}, e não uma tabela de texto. Salve a tabela como CSV ou XLSX.</translation>
    </message>
    <message>
      <source>The table cannot be read as text ({reason}). Save it again as CSV.</source>
      <translation>Não é possível ler a tabela como texto ({reason}). Salve-a de novo como CSV.</translation>
    </message>
    <message>
      <source>Line {line} has {have} values, but there are {names} column names. A decimal comma in a comma-separated file causes this: save it with semicolons between the columns.</source>
      <translation>A linha {line} tem {have} valores, mas há {names} nomes de coluna. Isso ocorre com vírgula decimal em um arquivo separado por vírgulas: salve-o com ponto e vírgula entre as colunas.</translation>
    </message>
    <message>
      <source>The file holds several tables, one below the other: line {line} begins the next. Save each in a file of its own.</source>
      <translation>O arquivo traz várias tabelas, uma abaixo da outra: a linha {line} começa a seguinte. Salve cada uma em um arquivo próprio.</translation>
    </message>
    <message>
      <source>Several columns could hold the depths: {names}. Choose in DEPTH_FIELD and BOTTOM_FIELD.</source>
      <translation>Várias colunas podem conter as profundidades: {names}. Escolha em DEPTH_FIELD e BOTTOM_FIELD.</translation>
    </message>
    <message>
      <source>The depths in {name} cannot be read, such as "{text}". Write a number, or both ends as in 0-20 cm. A spreadsheet may have turned 10-20 into a date.</source>
      <translation>Não é possível ler as profundidades em {name}, como "{text}". Escreva um número, ou os dois extremos, como em 0-20 cm. Uma planilha pode ter transformado 10-20 em data.</translation>
    </message>
    <message>
      <source>{count} [interval has its|intervals have their] bottom above the top, in these rows: {rows}. Correct them, or leave them out with FILTER.</source>
      <translation>{count} [intervalo tem|intervalos têm] a base acima do topo, nestas linhas: {rows}. Corrija-as, ou exclua-as com FILTER.</translation>
    </message>
    <message>
      <source>The layer "{text}" in {name} has no bottom. Write both its ends.</source>
      <translation>A camada "{text}" em {name} não tem base. Escreva os dois limites.</translation>
    </message>
    <message>
      <source>The depths in {names} mix the units {units}. Write them all in one.</source>
      <translation>As profundidades em {names} misturam as unidades {units}. Escreva todas em uma só.</translation>
    </message>
    <message>
      <source>Every interval has its bottom above its top. Swap DEPTH_FIELD and BOTTOM_FIELD, or change VERTICAL.</source>
      <translation>Todo intervalo tem a base acima do topo. Troque DEPTH_FIELD e BOTTOM_FIELD, ou altere VERTICAL.</translation>
    </message>
    <message>
      <source>{count} [depth lies|depths lie] far from all the others, such as {depth}, in these rows: {rows}. A spreadsheet may have turned 10-20 into a date. Correct them, or set NODATA_VALUE or FILTER.</source>
      <translation>{count} [profundidade fica|profundidades ficam] longe de todas as outras, como {depth}, nestas linhas: {rows}. A planilha pode ter transformado 10-20 em data. Corrija-as, ou use NODATA_VALUE ou FILTER.</translation>
    </message>
    <message>
      <source>{count} [interval overlaps|intervals overlap] another in the same hole, in these rows: {rows}. All of them count. If some are composites of the others, leave those out with FILTER. If several holes share a place, name them in HOLE_FIELD.</source>
      <translation>{count} [intervalo se sobrepõe|intervalos se sobrepõem] a outro do mesmo furo, nestas linhas: {rows}. Todos contam. Se alguns forem compostas dos outros, exclua-os com FILTER. Se vários furos ficam no mesmo local, identifique-os em HOLE_FIELD.</translation>
    </message>
    <message>
      <source>{count} [row has|rows have] 0 in both {name} and {speed}: a calm, which has no direction.</source>
      <translation>{count} [linha tem|linhas têm] 0 em {name} e em {speed}: uma calmaria, que não tem direção.</translation>
    </message>
    <message>
      <source>To take the input as it stands, tick AS_GIVEN.</source>
      <translation>Para usar os dados como estão, marque AS_GIVEN.</translation>
    </message>
    <message>
      <source>Or set FILTER, for example to: {example}</source>
      <translation>Ou preencha FILTER, por exemplo com: {example}</translation>
    </message>
    <message>
      <source>That is left as it stands, as AS_GIVEN asks.</source>
      <translation>Isso fica como está, como AS_GIVEN pede.</translation>
    </message>
    <message>
      <source>a turn that no drill can make, such as {angle}° after the length {along}</source>
      <translation>uma curva que nenhuma sonda faz, como {angle}° depois da distância {along}</translation>
    </message>
    <message>
      <source>The angles in {name} are small, and may count from the vertical or from the horizontal. Give them in a column named dip, in which 90 is vertical.</source>
      <translation>Os ângulos de {name} são pequenos, e podem ser contados da vertical ou da horizontal. Informe-os em uma coluna chamada mergulho, em que 90 é vertical.</translation>
    </message>
    <message>
      <source>The survey of these holes cannot be right: {names}. It has {fault}.</source>
      <translation>O desvio destes furos não pode estar certo: {names}. Ele tem {fault}.</translation>
    </message>
    <message>
      <source>{count} survey [station lacks|stations lack] a length, an azimuth or a dip, and [was|were] skipped, in these holes: {names}.</source>
      <translation>{count} [leitura de desvio não tem|leituras de desvio não têm] distância, azimute ou mergulho, e [foi ignorada|foram ignoradas], nestes furos: {names}.</translation>
    </message>
    <message>
      <source>An azimuth of over 360° is taken for one that a correction carried past north, and is read less 360°, in these holes: {names}.</source>
      <translation>Um azimute acima de 360° é tomado por um que uma correção levou além do norte, e é lido com 360° a menos, nestes furos: {names}.</translation>
    </message>
    <message>
      <source>a negative length</source>
      <translation>um comprimento negativo</translation>
    </message>
    <message>
      <source>a dip beyond 90°</source>
      <translation>um mergulho além de 90°</translation>
    </message>
    <message>
      <source>an azimuth beyond 360°</source>
      <translation>um azimute além de 360°</translation>
    </message>
    <message>
      <source>an azimuth and a dip of 0, as if it was never measured (for due north, write 360)</source>
      <translation>azimute e mergulho iguais a 0, como se nunca tivessem sido medidos (para o norte, escreva 360)</translation>
    </message>
    <message>
      <source>Dips count downwards where they are negative.</source>
      <translation>Os mergulhos negativos são para baixo.</translation>
    </message>
    <message>
      <source>Dips count downwards where they are positive.</source>
      <translation>Os mergulhos positivos são para baixo.</translation>
    </message>
    <message>
      <source>Correct those rows, or delete them.</source>
      <translation>Corrija essas linhas ou apague-as.</translation>
    </message>
    <message>
      <source>FILTER may have up to {limit} terms. A list of any length counts as one, so write it like: "well" IN ('A', 'B', 'C')</source>
      <translation>FILTER pode ter até {limit} termos. Uma lista de qualquer tamanho conta como um, então escreva assim: "poço" IN ('A', 'B', 'C')</translation>
    </message>
    <message>
      <source>FILTER compares with the date {date}, but none of its fields holds only dates. Write those like 2024-03-01 or 01/03/2024, and empty the cells that hold anything else.</source>
      <translation>FILTER compara com a data {date}, mas nenhum de seus atributos contém só datas. Escreva-as como 2024-03-01 ou 01/03/2024, e esvazie as células que contêm outra coisa.</translation>
    </message>
    <message>
      <source>This table has no geometry, and no columns named like x and y, easting and northing, or longitude and latitude (it has: {names}). For the samples, name them in X_FIELD and Y_FIELD; columns without names are field_1, field_2 and so on. If another table has the coordinates, give it as PLACES. Otherwise rename them, or load the file with Add Delimited Text Layer.</source>
      <translation>Esta tabela não tem geometria, nem colunas com nomes como x e y, leste e norte ou longitude e latitude (ela tem: {names}). Para as amostras, indique-as em X_FIELD e Y_FIELD; colunas sem nome são field_1, field_2 e assim por diante. Se outra tabela tem as coordenadas, informe-a em PLACES. Senão, renomeie-as ou carregue o arquivo com Adicionar uma Camada de Texto Delimitado.</translation>
    </message>
    <message>
      <source>The table is empty. Check the file and the sheet.</source>
      <translation>A tabela está vazia. Confira o arquivo e a aba.</translation>
    </message>
    <message>
      <source>The table has no column "{key}" (it has: {names}). Check ID_FIELD.</source>
      <translation>A tabela não tem a coluna "{key}" (ela tem: {names}). Confira ID_FIELD.</translation>
    </message>
    <message>
      <source>The table has no columns "{x}" and "{y}" (it has: {names}). Check X_FIELD and Y_FIELD.</source>
      <translation>A tabela não tem as colunas "{x}" e "{y}" (ela tem: {names}). Confira X_FIELD e Y_FIELD.</translation>
    </message>
    <message>
      <source>PLACES has no geometry, and no columns named like x and y, easting and northing, or longitude and latitude (it has: {names}). Name its columns of coordinates in X_FIELD and Y_FIELD.</source>
      <translation>PLACES não tem geometria, nem colunas com nomes como x e y, leste e norte, ou longitude e latitude (tem: {names}). Indique as suas colunas de coordenadas em X_FIELD e Y_FIELD.</translation>
    </message>
    <message>
      <source>{share:.0%} of the drilled length has no value in {field}. Skipped, it would be mapped like the rest.</source>
      <translation>{share:.0%} do comprimento perfurado não tem valor em {field}. Se fosse ignorado, seria mapeado como o restante.</translation>
    </message>
    <message>
      <source>Set BLANKS to zero if it was left out because it looked barren, or to unknown if it may be like the rest.</source>
      <translation>Escolha zero em BLANKS se ele ficou sem análise por parecer estéril, ou desconhecido se pode ser como o restante.</translation>
    </message>
    <message>
      <source>{length} {unit}, or {share:.0%} of the drilled length, have no value in {field}, and count as zero.</source>
      <translation>{length} {unit}, ou {share:.0%} do comprimento perfurado, não têm valor em {field}, e contam como zero.</translation>
    </message>
    <message>
      <source>{share:.0%} of the drilled length has no value in {field}, and is estimated like the rest. If it was barren, set BLANKS to zero.</source>
      <translation>{share:.0%} do comprimento perfurado não tem valor em {field}, e é estimado como o restante. Se era estéril, defina BLANKS como zero.</translation>
    </message>
    <message>
      <source>{count} [name is|names are] written with other zeros or separators in {table}: {pairs}. Each pair is taken as one place.</source>
      <translation>{count} [nome está escrito|nomes estão escritos] com outros zeros ou separadores em {table}: {pairs}. Cada par é tomado como um só local.</translation>
    </message>
    <message>
      <source>The samples can be matched to PLACES by {first} or by {second}, and these give different places. Choose the fields in ID_FIELD and PLACES_ID_FIELD.</source>
      <translation>As amostras podem ser associadas a PLACES por {first} ou por {second}, o que dá locais diferentes. Escolha os atributos em ID_FIELD e PLACES_ID_FIELD.</translation>
    </message>
    <message>
      <source>Labels such as "NA" in {name} are taken as missing. Rename the class if it is one.</source>
      <translation>Rótulos como "NA" em {name} são tratados como ausentes. Se for uma classe, renomeie-a.</translation>
    </message>
    <message>
      <source>Some labels have unreadable letters. Set the layer's encoding under Layer Properties, Source.</source>
      <translation>Alguns rótulos têm letras ilegíveis. Defina a codificação em Propriedades da camada, Fonte.</translation>
    </message>
    <message>
      <source>Stray spaces were removed from, or accents unified in, {count} [label|labels] of {name}.</source>
      <translation>Foram removidos espaços extras, ou unificados acentos, em {count} [rótulo|rótulos] de {name}.</translation>
    </message>
    <message>
      <source>Each took the commoner spelling.</source>
      <translation>Cada um ficou com a grafia mais comum.</translation>
    </message>
    <message>
      <source>The rows differ in {columns}, and one map would blend them.</source>
      <translation>As linhas diferem em {columns}, e um só mapa as misturaria.</translation>
    </message>
    <message>
      <source>To map all depths together, use Map in depth.</source>
      <translation>Para mapear todas as profundidades juntas, use Mapear em profundidade.</translation>
    </message>
    <message>
      <source>To map all dates together, use Map through time.</source>
      <translation>Para mapear todas as datas em conjunto, use Mapear ao longo do tempo.</translation>
    </message>
    <message>
      <source>For a map of each kind, choose those columns as GROUP_BY in Map many fields.</source>
      <translation>Para um mapa de cada tipo, escolha essas colunas como GROUP_BY em Mapear vários atributos.</translation>
    </message>
    <message>
      <source>Keep one kind, by a filter or a selection on that layer.</source>
      <translation>Fique com um só tipo, por um filtro ou uma seleção nessa camada.</translation>
    </message>
    <message>
      <source>If they are replicates, set REPEATS to average them.</source>
      <translation>Se forem repetições, preencha REPEATS para tirar a média delas.</translation>
    </message>
    <message>
      <source>For their average, their sum or their highest, set REPEATS.</source>
      <translation>Para a média, a soma ou o máximo delas, preencha REPEATS.</translation>
    </message>
    <message>
      <source>There is no field "{name}". The fields are: {names}.</source>
      <translation>Não existe o atributo "{name}". Os atributos são: {names}.</translation>
    </message>
    <message>
      <source>Several columns are named "{name}". Rename all but one.</source>
      <translation>Várias colunas se chamam "{name}". Renomeie todas menos uma.</translation>
    </message>
    <message>
      <source>If QGIS lists other fields, type the right one in {name}.</source>
      <translation>Se o QGIS listar outros atributos, digite o certo em {name}.</translation>
    </message>
    <message>
      <source>The number "{text}" is ambiguous: it may be {point:.12g} or {comma:.12g}. Say which decimal mark the data use, in DECIMAL_MARK.</source>
      <translation>O número "{text}" é ambíguo: pode ser {point:.12g} ou {comma:.12g}. Diga em DECIMAL_MARK qual separador decimal os dados usam.</translation>
    </message>
    <message>
      <source>{name} must be a number with a decimal point, such as 1.5, and not "{text}".</source>
      <translation>{name} deve ser um número sem separador de milhar, como 1,5 ou 1500, e não "{text}".</translation>
    </message>
    <message>
      <source>{name} takes at most {limit} numbers.</source>
      <translation>{name} aceita no máximo {limit} números.</translation>
    </message>
    <message>
      <source>Cannot tell what "{word}" means in {name}. Separate the numbers by spaces and use a decimal point: 10 20.5 30</source>
      <translation>Não é possível saber o que "{word}" significa em {name}. Separe os números por espaços, como em 10 20,5 30. Se for um só número, escreva-o com ponto decimal.</translation>
    </message>
    <message>
      <source>{count} [row repeats|rows repeat] the place, the date and the value of an earlier one: {rows}.</source>
      <translation>{count} [linha repete|linhas repetem] o local, a data e o valor de uma linha anterior: {rows}.</translation>
    </message>
    <message>
      <source>Each reading is added only once.</source>
      <translation>Cada leitura é somada uma só vez.</translation>
    </message>
    <message>
      <source>Most places have one value a date, but in {count} [case|cases] a place has several that differ, as in the rows {rows}. A sum would add them all.</source>
      <translation>A maioria dos locais tem um valor por data, mas em {count} [caso|casos] um local tem vários valores diferentes, como nas linhas {rows}. A soma incluiria todos.</translation>
    </message>
    <message>
      <source>Delete the wrong rows, or leave them out with FILTER. If they are separate readings, tell them apart in a column of times, named "time".</source>
      <translation>Apague as linhas erradas, ou exclua-as com FILTER. Se são leituras distintas, diferencie-as em uma coluna de horários chamada "hora".</translation>
    </message>
    <message>
      <source>Rows of one place and date are taken as separate readings, and are all added.</source>
      <translation>As linhas de um mesmo local e data são consideradas leituras distintas, e todas são somadas.</translation>
    </message>
    <message>
      <source>the Pacific</source>
      <translation>Oceano Pacífico</translation>
    </message>
    <message>
      <source>the Arctic Ocean</source>
      <translation>Oceano Ártico</translation>
    </message>
    <message>
      <source>the Southern Ocean</source>
      <translation>Oceano Antártico</translation>
    </message>
    <message>
      <source>the Indian Ocean</source>
      <translation>Oceano Índico</translation>
    </message>
    <message>
      <source>the North Atlantic</source>
      <translation>Atlântico Norte</translation>
    </message>
    <message>
      <source>the South Atlantic</source>
      <translation>Atlântico Sul</translation>
    </message>
    <message>
      <source>{count} [place has|places have] much less than the usual {whole} rows to sum: {places}.</source>
      <translation>{count} [local tem|locais têm] bem menos linhas para somar do que as {whole} habituais: {places}.</translation>
    </message>
    <message>
      <source>{count} [place lacks|places lack] dates that brought the others over a fifth of their sum: {places}.</source>
      <translation>{count} [local não tem|locais não têm] datas que trouxeram aos outros mais de um quinto da soma: {places}.</translation>
    </message>
    <message>
      <source>Such a sum is too low, and is left out.</source>
      <translation>Uma soma assim é baixa demais, e fica de fora.</translation>
    </message>
    <message>
      <source>The sums are of {fewest} to {most} rows. Where rows are missing, as on days without a reading, a sum is too low. Where some were entered twice, it is too high.</source>
      <translation>As somas têm de {fewest} a {most} linhas. Onde faltam linhas, como em dias sem leitura, a soma fica baixa demais. Onde algumas foram lançadas duas vezes, fica alta demais.</translation>
    </message>
    <message>
      <source>Give each site a name of its own.</source>
      <translation>Dê a cada local um nome próprio.</translation>
    </message>
    <message>
      <source>In {name}, these have coordinates far from those of their other visits, by up to {distance}: {names}.</source>
      <translation>Em {name}, estes têm coordenadas distantes das de suas outras visitas, em até {distance}: {names}.</translation>
    </message>
    <message>
      <source>ID_FIELD is empty in all rows. Choose another field, or clear it.</source>
      <translation>ID_FIELD está vazio em todas as linhas. Escolha outro atributo, ou limpe-o.</translation>
    </message>
    <message>
      <source>The rows that share a name in {name} lie at different sites, as with {names}. Choose a column that names each site as ID_FIELD, or clear it.</source>
      <translation>As linhas com o mesmo nome em {name} ficam em locais diferentes, como as de {names}. Escolha em ID_FIELD uma coluna que dê nome a cada local, ou limpe-o.</translation>
    </message>
    <message>
      <source>If each name is one site, choose that column as ID_FIELD. Otherwise give each site a name of its own.</source>
      <translation>Se cada nome é um só local, escolha essa coluna em ID_FIELD. Senão, dê a cada local um nome próprio.</translation>
    </message>
    <message>
      <source>In {name}, the visits to each of these lie up to {distance} apart, and may be of one site or of several: {names}.</source>
      <translation>Em {name}, as visitas a cada um destes ficam a até {distance} umas das outras, e podem ser de um só local ou de vários: {names}.</translation>
    </message>
    <message>
      <source>Those visits are put at the site's usual place.</source>
      <translation>Essas visitas são postas na posição habitual do local.</translation>
    </message>
    <message>
      <source>By the names in {name}, {count} [site was|sites were] found again a little off, by up to {distance}. All visits to such a site are put at its most central place.</source>
      <translation>Pelos nomes em {name}, {count} [local foi reencontrado|locais foram reencontrados] com um pequeno desvio, de até {distance}. Todas as visitas a um local assim são colocadas na sua posição mais central.</translation>
    </message>
    <message>
      <source>In {name}, these have no one place, and so count as a site at each of their places: {names}.</source>
      <translation>Em {name}, estes não têm uma posição única, e por isso contam como um local em cada uma de suas posições: {names}.</translation>
    </message>
    <message>
      <source>The dates of {name} can be read with the day first or with the month first, and the result depends on which.</source>
      <translation>As datas de {name} podem ser lidas com o dia primeiro ou com o mês primeiro, e o resultado depende disso.</translation>
    </message>
    <message>
      <source>Write them like 2024-03-01, or name the column "{name} (dd/mm)" or "{name} (mm/dd)".</source>
      <translation>Escreva-as como 2024-03-01, ou chame a coluna de "{name} (dd/mm)" ou "{name} (mm/dd)".</translation>
    </message>
    <message>
      <source>The dates of {name} make whole rounds of sampling only with the month first.</source>
      <translation>As datas de {name} só formam campanhas de amostragem inteiras com o mês primeiro.</translation>
    </message>
    <message>
      <source>{count} [value|values] of {name} [is|are] {codes}, far from all the others, which may be a code for missing data.</source>
      <translation>{count} [valor|valores] de {name} [é|são] {codes}, longe de todos os outros, o que pode ser um código de dado ausente.</translation>
    </message>
    <message>
      <source>Run Screen samples first, and map the samples that it keeps: it also finds a harvester's other faults.</source>
      <translation>Execute antes Triar amostras e mapeie as amostras mantidas: a triagem também acha as outras falhas de uma colhedora.</translation>
    </message>
    <message>
      <source>{count} of the {total} values of {name} are exactly {code}, which may be a code for missing data.</source>
      <translation>{count} dos {total} valores de {name} são exatamente {code}, o que pode ser um código de dado ausente.</translation>
    </message>
    <message>
      <source>{name} drops to 0 in one step at {count} [point|points] of its track, as when an instrument loses its signal.</source>
      <translation>{name} cai para 0 de uma vez em {count} [ponto|pontos] do trajeto, como quando um instrumento perde o sinal.</translation>
    </message>
    <message>
      <source>NODATA_VALUE takes one code, and a filter skips several.</source>
      <translation>NODATA_VALUE aceita um só código, e um filtro ignora vários.</translation>
    </message>
    <message>
      <source>Indicator kriging resists such outliers better.</source>
      <translation>A krigagem por indicação resiste melhor a esses valores.</translation>
    </message>
    <message>
      <source>They mostly affect the mean and the variance.</source>
      <translation>Eles afetam sobretudo a média e a variância.</translation>
    </message>
    <message>
      <source>{count} [value|values] of {name} [is a wild outlier|are wild outliers] ({examples}), while most lie from {low} to {high}. Check [it|them]. {advice}</source>
      <translation>{count} [valor|valores] de {name} [é muito discrepante|são muito discrepantes] ({examples}), enquanto a maioria vai de {low} a {high}. [Verifique-o|Verifique-os]. {advice}</translation>
    </message>
    <message>
      <source>{name} holds whole hundreds beside fractions such as {example}, which may be thousands that were read with the wrong decimal mark.</source>
      <translation>{name} tem centenas inteiras ao lado de frações como {example}, que podem ser milhares lidos com o separador decimal errado.</translation>
    </message>
    <message>
      <source>If so, give the file itself as the samples, and set DECIMAL_MARK.</source>
      <translation>Se for o caso, informe o próprio arquivo como as amostras, e preencha DECIMAL_MARK.</translation>
    </message>
    <message>
      <source>If {code} stands for &lt;{limit}, type {limit} in DETECTION_LIMIT, and say in CENSORED how to treat it.</source>
      <translation>Se {code} quer dizer &lt;{limit}, digite {limit} em DETECTION_LIMIT, e diga em CENSORED como tratá-lo.</translation>
    </message>
    <message>
      <source>To skip those rows, set NODATA_VALUE to {code}.</source>
      <translation>Para ignorar essas linhas, preencha NODATA_VALUE com {code}.</translation>
    </message>
    <message>
      <source>The sheet holds two tables side by side, in different orders. They were joined by "{key}" and "{own}", and not by row. If it is one table, delete the second of those columns.</source>
      <translation>A planilha tem duas tabelas lado a lado, em ordens diferentes. Elas foram unidas por "{key}" e "{own}", e não linha a linha. Se for uma só tabela, apague a segunda dessas colunas.</translation>
    </message>
    <message>
      <source>The sheet holds several tables side by side, and the fields {fields} are not all in the same one. Map those of each table in a run of their own.</source>
      <translation>A planilha tem várias tabelas lado a lado, e os atributos {fields} não estão todos na mesma. Mapeie os de cada tabela em uma execução própria.</translation>
    </message>
    <message>
      <source>The table of coordinates lacks: {keys}.</source>
      <translation>Faltam na tabela de coordenadas: {keys}.</translation>
    </message>
    <message>
      <source>An empty column parts {field} from the coordinates, as if they were two tables, and no names of samples link them.</source>
      <translation>Uma coluna vazia separa {field} das coordenadas, como se fossem duas tabelas, e nenhum nome de amostra as liga.</translation>
    </message>
    <message>
      <source>Give both tables a column with the same names of samples, or delete the empty column.</source>
      <translation>Dê às duas tabelas uma coluna com os mesmos nomes de amostras, ou apague a coluna vazia.</translation>
    </message>
    <message>
      <source>The columns "{first}" and "{second}" hold the same numbers in different orders, as the keys of two tables side by side would.</source>
      <translation>As colunas "{first}" e "{second}" têm os mesmos números em ordens diferentes, como teriam as chaves de duas tabelas lado a lado.</translation>
    </message>
    <message>
      <source>If they are such keys, give them the same name, to join the tables by them.</source>
      <translation>Se forem chaves, dê a elas o mesmo nome, para unir as tabelas por elas.</translation>
    </message>
    <message>
      <source>The sheet gives "{key}" more than one place. Keep one.</source>
      <translation>A planilha dá mais de um local a "{key}". Mantenha só um.</translation>
    </message>
    <message>
      <source>Several columns may hold the azimuths of the holes: {names}. Keep only the one that counts from the north of the coordinates.</source>
      <translation>Várias colunas podem conter os azimutes dos furos: {names}. Mantenha só a que conta a partir do norte das coordenadas.</translation>
    </message>
    <message>
      <source>By its name, {name} counts from another north than the coordinates do, which would turn every hole.</source>
      <translation>Pelo nome, {name} conta a partir de um norte diferente do das coordenadas, o que giraria todos os furos.</translation>
    </message>
    <message>
      <source>Add the angle between the two norths, in a column named azimuth.</source>
      <translation>Some o ângulo entre os dois nortes, em uma coluna chamada azimute.</translation>
    </message>
    <message>
      <source>The lines {lines} of {name} hold notes or totals, and were skipped.</source>
      <translation>As linhas {lines} de {name} contêm notas ou totais e foram ignoradas.</translation>
    </message>
    <message>
      <source>{count} [line|lines] above the column names [was|were] skipped.</source>
      <translation>{count} [linha|linhas] acima dos nomes das colunas [foi ignorada|foram ignoradas].</translation>
    </message>
    <message>
      <source>The lines between the column names and the samples were taken as units or further names.</source>
      <translation>As linhas entre os nomes das colunas e as amostras foram tratadas como unidades ou nomes adicionais.</translation>
    </message>
    <message>
      <source>The values of {field} are in different units ({units}).</source>
      <translation>Os valores de {field} estão em unidades diferentes ({units}).</translation>
    </message>
    <message>
      <source>No known factor joins them all. Give every row its unit, or convert them in the table.</source>
      <translation>Nenhum fator conhecido liga todas elas. Dê a cada linha a sua unidade, ou converta os valores na tabela.</translation>
    </message>
    <message>
      <source>The values of {field} are in {unit}.</source>
      <translation>Os valores de {field} estão em {unit}.</translation>
    </message>
    <message>
      <source>All were converted to {unit}.</source>
      <translation>Todos foram convertidos para {unit}.</translation>
    </message>
    <message>
      <source>none</source>
      <translation>ausente</translation>
    </message>
    <message>
      <source>In {name}, {dates} lies very far from the other dates (row {rows}).</source>
      <translation>Em {name}, {dates} está muito longe das outras datas (linha {rows}).</translation>
    </message>
    <message>
      <source>Of the {count} rounds, {mapped} are mapped: the highest one, the lowest one, and others evenly from the first to the last. An episode between those is not shown. For all the rounds of a period, type it in DATES, like {example}</source>
      <translation>Das {count} campanhas, {mapped} são mapeadas: a de leituras mais altas, a de mais baixas, e outras a intervalos iguais da primeira à última. Um episódio entre elas não aparece. Para todas as campanhas de um período, digite-o em DATES, como {example}</translation>
    </message>
    <message>
      <source>The samples run from {first} to {last}, and tell nothing of {dates}. Keep the dates of {name} within that time.</source>
      <translation>As amostras vão de {first} a {last}, e nada dizem de {dates}. Mantenha as datas de {name} dentro desse período.</translation>
    </message>
    <message>
      <source>Correct it, or leave it out by FILTER.</source>
      <translation>Corrija-a, ou exclua-a com FILTER.</translation>
    </message>
    <message>
      <source>DATES asks for {count} dates, and the limit is {limit}. Map a shorter period.</source>
      <translation>DATES pede {count} datas, e o limite é {limit}. Mapeie um período mais curto.</translation>
    </message>
    <message>
      <source>DATES has "{text}". Write dates like 2024-03-01, with spaces between them, or a period like 2023..2024.</source>
      <translation>DATES tem "{text}". Escreva datas como 2024-03-01, separadas por espaços, ou um período como 2023..2024.</translation>
    </message>
    <message>
      <source>{name} has dates outside the record: {dates}. They are no forecast, for no trend is carried on, and the map drifts back to the mean of all dates.</source>
      <translation>{name} tem datas fora do período amostrado: {dates}. Elas não são uma previsão, pois nenhuma tendência é prolongada, e o mapa volta aos poucos à média de todas as datas.</translation>
    </message>
    <message>
      <source>Verdict</source>
      <translation>Parecer</translation>
    </message>
    <message>
      <source>Mean of each plot</source>
      <translation>Média de cada talhão</translation>
    </message>
    <message>
      <source>Kurtosis</source>
      <translation>Curtose</translation>
    </message>
    <message>
      <source>Spatial dependence</source>
      <translation>Dependência espacial</translation>
    </message>
    <message>
      <source>RMSE of kriging</source>
      <translation>RMSE da krigagem</translation>
    </message>
    <message>
      <source>RMSE of inverse distance</source>
      <translation>RMSE do inverso da distância</translation>
    </message>
    <message>
      <source>Correlation (r)</source>
      <translation>Correlação (r)</translation>
    </message>
    <message>
      <source>Models and leave-one-out scores</source>
      <translation>Modelos e métricas da validação cruzada</translation>
    </message>
    <message>
      <source>The sill includes the nugget. The dependence is strong where the nugget is up to 25% of the sill, and weak above 75% (Cambardella and others, 1994). It is none where a pure nugget fits the samples about as well as the model.</source>
      <translation>O patamar inclui o efeito pepita. A dependência é forte quando o efeito pepita é de até 25% do patamar, e fraca acima de 75% (Cambardella et al., 1994). É ausente quando um efeito pepita puro se ajusta às amostras quase tão bem quanto o modelo.</translation>
    </message>
    <message>
      <source>RMSE is the typical error of a left-out sample, in the field's units. r is 1 if the estimates rise and fall just as the samples do, and 0 if they are unrelated.</source>
      <translation>RMSE é o erro típico de uma amostra deixada de fora, nas unidades do atributo. r é 1 se as estimativas sobem e descem como as amostras, e 0 se não há relação.</translation>
    </message>
    <message>
      <source>Useful, with warnings</source>
      <translation>Útil, com avisos</translation>
    </message>
    <message>
      <source>Read these with caution, for they do hardly better than the mean of their samples: {names}.</source>
      <translation>Leia estes mapas com cautela, pois mal superam a média de suas amostras: {names}.</translation>
    </message>
    <message>
      <source>Nugget / sill</source>
      <translation>Pepita / patamar</translation>
    </message>
    <message>
      <source>Plot</source>
      <translation>Talhão</translation>
    </message>
    <message>
      <source>The kurtosis of a normal distribution is 0.</source>
      <translation>A curtose de uma distribuição normal é 0.</translation>
    </message>
    <message>
      <source>That holds at places where they were measured. Between those, as in most of a map, they {verdict}: {own} against {other}.</source>
      <translation>Isso vale onde elas foram medidas. Entre esses locais, como na maior parte de um mapa, elas {verdict}: {own} contra {other}.</translation>
    </message>
    <message>
      <source>The secondary variables {verdict}: the {score} is {own}, against {other} for plain kriging.</source>
      <translation>As variáveis secundárias {verdict}: o {score} é {own}, contra {other} da krigagem.</translation>
    </message>
    <message>
      <source>The covariates {verdict}: the {score} is {own}, against {other} without them.</source>
      <translation>As covariáveis {verdict}: o {score} é {own}, contra {other} sem elas.</translation>
    </message>
    <message>
      <source>The barriers {verdict}: the {score} is {own}, against {other} without them.</source>
      <translation>As barreiras {verdict}: o {score} é {own}, contra {other} sem elas.</translation>
    </message>
    <message>
      <source>Recommended: set TREND to Linear. It was tried, and takes the {score} from {other} to {own}.</source>
      <translation>Recomendação: defina TREND como Linear. Isso foi testado, e leva o {score} de {other} para {own}.</translation>
    </message>
    <message>
      <source>Helps</source>
      <translation>Ajuda</translation>
    </message>
    <message>
      <source>Does harm</source>
      <translation>Prejudica</translation>
    </message>
    <message>
      <source>Makes no difference</source>
      <translation>Não faz diferença</translation>
    </message>
    <message>
      <source>Too few samples to tell</source>
      <translation>Poucas amostras para concluir</translation>
    </message>
    <message>
      <source>Variable</source>
      <translation>Variável</translation>
    </message>
    <message>
      <source>{score} without it</source>
      <translation>{score} sem ela</translation>
    </message>
    <message>
      <source>With it</source>
      <translation>Com ela</translation>
    </message>
    <message>
      <source>Gain</source>
      <translation>Ganho</translation>
    </message>
    <message>
      <source>What each variable brought</source>
      <translation>A contribuição de cada variável</translation>
    </message>
    <message>
      <source>Each is left out in turn, and the others stay. Two that tell the same each seem to bring little.</source>
      <translation>Retira-se uma de cada vez, e as demais ficam. Duas que trazem a mesma informação parecem, cada uma, contribuir pouco.</translation>
    </message>
    <message>
      <source>One unit more</source>
      <translation>Uma unidade a mais</translation>
    </message>
    <message>
      <source>{low} to {high}</source>
      <translation>{low} a {high}</translation>
    </message>
    <message>
      <source>Change in the logarithm</source>
      <translation>Variação do logaritmo</translation>
    </message>
    <message>
      <source>Change in the value</source>
      <translation>Variação do valor</translation>
    </message>
    <message>
      <source>Coefficients of the covariates</source>
      <translation>Coeficientes das covariáveis</translation>
    </message>
    <message>
      <source>Each is the slope of a straight line, with the other covariates held fixed. The intervals allow for near samples being alike. One that holds zero shows no clear effect.</source>
      <translation>Cada um é a inclinação de uma reta, com as outras covariáveis fixas. Os intervalos levam em conta que amostras próximas se parecem. Um intervalo que contém o zero não mostra efeito claro.</translation>
    </message>
    <message>
      <source>helped, by {gain:.0%}</source>
      <translation>reduziram o erro em {gain:.0%}</translation>
    </message>
    <message>
      <source>did not help, but did harm</source>
      <translation>prejudicaram, em vez de ajudar</translation>
    </message>
    <message>
      <source>did not help</source>
      <translation>não ajudaram</translation>
    </message>
    <message>
      <source>may or may not help, for there are too few samples to tell</source>
      <translation>podem ajudar ou não, pois há poucas amostras para concluir</translation>
    </message>
    <message>
      <source>From the edge to the level floor</source>
      <translation>Da borda ao fundo plano</translation>
    </message>
    <message>
      <source>Class {other}, against class {first}</source>
      <translation>Classe {other}, em relação à classe {first}</translation>
    </message>
    <message>
      <source>Step</source>
      <translation>Comparação</translation>
    </message>
    <message>
      <source>90% interval</source>
      <translation>Intervalo de 90%</translation>
    </message>
    <message>
      <source>All together</source>
      <translation>Todas juntas</translation>
    </message>
    <message>
      <source>Cross-variograms of {field}</source>
      <translation>Semivariogramas cruzados de {field}</translation>
    </message>
    <message>
      <source>The field is closely related to a secondary variable: cokriging should help where that is sampled.</source>
      <translation>O atributo tem forte relação com uma variável secundária: a cokrigagem deve ajudar onde ela foi amostrada.</translation>
    </message>
    <message>
      <source>The variogram of each variable, and the cross-variogram of each pair, which is negative where one falls as the other rises. Variables at different places are paired within half a lag.</source>
      <translation>O semivariograma de cada variável e o cruzado de cada par, que é negativo quando uma cai à medida que a outra sobe. Variáveis medidas em locais diferentes são pareadas até meio lag.</translation>
    </message>
    <message>
      <source>To use or adjust the model, copy this text into “Variogram as text” (VARIOGRAM) of Cokriging.</source>
      <translation>Para usar ou alterar o modelo, copie este texto para “Semivariograma em texto” (VARIOGRAM) da Cokrigagem.</translation>
    </message>
    <message>
      <source>With the field</source>
      <translation>Em comum com o atributo</translation>
    </message>
    <message>
      <source>Correlation r</source>
      <translation>Correlação r</translation>
    </message>
    <message>
      <source>The field is moderately related to the secondary variables: cokriging may help a little.</source>
      <translation>O atributo tem relação moderada com as variáveis secundárias: a cokrigagem pode ajudar um pouco.</translation>
    </message>
    <message>
      <source>Each variable that is above zero throughout is shown and modelled as its logarithm.</source>
      <translation>Toda variável sempre maior que zero é mostrada e modelada pelo seu logaritmo.</translation>
    </message>
    <message>
      <source>Semivariance</source>
      <translation>Semivariância</translation>
    </message>
    <message>
      <source>Distance</source>
      <translation>Distância</translation>
    </message>
    <message>
      <source>Of the {count} dates that were mapped, its mean was highest at {highest} and lowest at {lowest}.</source>
      <translation>Das {count} datas mapeadas, a média foi máxima em {highest} e mínima em {lowest}.</translation>
    </message>
    <message>
      <source>The area above {limit} grew, with a chance of {chance}.</source>
      <translation>A área acima de {limit} aumentou, com probabilidade de {chance}.</translation>
    </message>
    <message>
      <source>The mean over the map, with its 90% interval.</source>
      <translation>A média do mapa, com seu intervalo de 90%.</translation>
    </message>
    <message>
      <source>Between the first date and the last, {fallen:.0%} of the map surely fell and {risen:.0%} surely rose, with a chance of 95% or more.</source>
      <translation>Entre a primeira data e a última, houve queda em {fallen:.0%} do mapa e aumento em {risen:.0%}, com probabilidade de 95% ou mais.</translation>
    </message>
    <message>
      <source>From the first date to the last, the value is expected to have fallen on {fall:.0%} of the map, and to have risen on {rise:.0%}.</source>
      <translation>Da primeira data à última, espera-se que o valor tenha caído em {fall:.0%} do mapa, e subido em {rise:.0%}.</translation>
    </message>
    <message>
      <source>With a chance of 95% or more, {fallen:.0%} of the map surely fell and {risen:.0%} surely rose.</source>
      <translation>Com probabilidade de 95% ou mais, houve queda em {fallen:.0%} do mapa e aumento em {risen:.0%}.</translation>
    </message>
    <message>
      <source>The estimate of {last} less that of {first}.</source>
      <translation>A estimativa de {last} menos a de {first}.</translation>
    </message>
    <message>
      <source>What it costs to drop sites, in this order. The dashed line is at 3%.</source>
      <translation>O custo de dispensar locais, nesta ordem. A linha tracejada marca 3%.</translation>
    </message>
    <message>
      <source>over 99%</source>
      <translation>mais de 99%</translation>
    </message>
    <message>
      <source>The chance that its mean has a falling trend is {chance}.</source>
      <translation>A probabilidade de sua média ter tendência de queda é de {chance}.</translation>
    </message>
    <message>
      <source>The chance that its mean has a rising trend is {chance}.</source>
      <translation>A probabilidade de sua média ter tendência de aumento é de {chance}.</translation>
    </message>
    <message>
      <source>Hardly any of the map is above {limit} on the mapped dates.</source>
      <translation>Quase nada do mapa fica acima de {limit} nas datas mapeadas.</translation>
    </message>
    <message>
      <source>Hardly any of the map is above {limit} on any date.</source>
      <translation>Em todas as datas, quase nada do mapa fica acima de {limit}.</translation>
    </message>
    <message>
      <source>The area above {limit} shows no clear trend.</source>
      <translation>A área acima de {limit} não mostra tendência clara.</translation>
    </message>
    <message>
      <source>The area above {limit} went up and down. Of the mapped dates, it was largest at {date}.</source>
      <translation>A área acima de {limit} subiu e desceu. Das datas mapeadas, foi maior em {date}.</translation>
    </message>
    <message>
      <source>The area above {limit} went up and down, and was largest at {date}.</source>
      <translation>A área acima de {limit} oscilou e foi máxima em {date}.</translation>
    </message>
    <message>
      <source>The area above {limit} shrank, with a chance of {chance}.</source>
      <translation>A área acima de {limit} diminuiu, com probabilidade de {chance}.</translation>
    </message>
    <message>
      <source>The mean over the map, with its 90% interval, was {values}.</source>
      <translation>A média do mapa, com seu intervalo de 90%, foi de {values}.</translation>
    </message>
    <message>
      <source>The area above {limit}, with its 90% interval.</source>
      <translation>A área acima de {limit}, com seu intervalo de 90%.</translation>
    </message>
    <message>
      <source>Through time</source>
      <translation>Ao longo do tempo</translation>
    </message>
    <message>
      <source>The dates share much of their error, so a trend can be sure although their intervals overlap. A trend counts only if it stands out from the swings between dates and from the seasons. It is no forecast.</source>
      <translation>As datas compartilham boa parte do erro, de modo que a tendência pode ser certa mesmo com intervalos sobrepostos. Ela só conta se sobressair às oscilações entre as datas e à sazonalidade, e não é uma previsão.</translation>
    </message>
    <message>
      <source>Hardly anywhere is a change between the first date and the last 95% sure.</source>
      <translation>Em quase nenhum lugar a mudança entre a primeira data e a última tem 95% de certeza.</translation>
    </message>
    <message>
      <source>The chance of a rise. Near one half, the samples cannot tell.</source>
      <translation>A probabilidade de aumento. Perto de 50%, as amostras não permitem concluir.</translation>
    </message>
    <message>
      <source>What has changed</source>
      <translation>O que mudou</translation>
    </message>
    <message>
      <source>{count} of the {total} sites could go, and the map's error would grow by only {loss}. The first to go: {names}.</source>
      <translation>É possível dispensar {count} dos {total} locais, e o erro do mapa aumentaria só {loss}. Os primeiros a sair: {names}.</translation>
    </message>
    <message>
      <source>Which sites could go</source>
      <translation>Quais locais podem ser dispensados</translation>
    </message>
    <message>
      <source>Drop sites only in this order, since each figure assumes that the later ones stay. It judges the map alone: keep any well that guards a receptor, marks the edge of a plume or is required by a permit.</source>
      <translation>Dispense locais só nesta ordem, pois cada valor supõe que os seguintes permanecem. Só o mapa é avaliado: mantenha todo poço que proteja um receptor, delimite a pluma ou seja exigido pelo órgão ambiental.</translation>
    </message>
    <message>
      <source>It went up and down on the way.</source>
      <translation>Houve oscilações no período.</translation>
    </message>
    <message>
      <source>Within a single year, that may be only the season.</source>
      <translation>Em um único ano, isso pode ser apenas sazonalidade.</translation>
    </message>
    <message>
      <source>Of the {total} mapped, the area above {limit} was {values}.</source>
      <translation>Dos {total} mapeados, a área acima de {limit} foi de {values}.</translation>
    </message>
    <message>
      <source>{value} ({low} to {high}) at {date}</source>
      <translation>{value} ({low} a {high}) em {date}</translation>
    </message>
    <message>
      <source>No site could go cheaply: even without {name}, the map's error would grow by {loss}.</source>
      <translation>Nenhum local pode ser dispensado sem prejuízo: retirando apenas {name}, o erro do mapa já aumentaria {loss}.</translation>
    </message>
    <message>
      <source>Order</source>
      <translation>Ordem</translation>
    </message>
    <message>
      <source>Site</source>
      <translation>Local</translation>
    </message>
    <message>
      <source>Error grows by</source>
      <translation>Aumento do erro</translation>
    </message>
    <message>
      <source>Sites dropped</source>
      <translation>Locais dispensados</translation>
    </message>
    <message>
      <source>Growth of the error (%)</source>
      <translation>Aumento do erro (%)</translation>
    </message>
    <message>
      <source>{field} fell from {first} to {last}.</source>
      <translation>{field} diminuiu entre {first} e {last}.</translation>
    </message>
    <message>
      <source>{field} probably fell from {first} to {last}.</source>
      <translation>{field} provavelmente diminuiu entre {first} e {last}.</translation>
    </message>
    <message>
      <source>{field} rose from {first} to {last}.</source>
      <translation>{field} aumentou entre {first} e {last}.</translation>
    </message>
    <message>
      <source>{field} probably rose from {first} to {last}.</source>
      <translation>{field} provavelmente aumentou entre {first} e {last}.</translation>
    </message>
    <message>
      <source>{field} went up and down from {first} to {last}.</source>
      <translation>{field} oscilou entre {first} e {last}.</translation>
    </message>
    <message>
      <source>{field} shows no clear trend from {first} to {last}.</source>
      <translation>{field} não mostra tendência clara entre {first} e {last}.</translation>
    </message>
    <message>
      <source>The record is too short to tell a trend from such swings.</source>
      <translation>A série é curta demais para distinguir uma tendência dessas oscilações.</translation>
    </message>
    <message>
      <source>It went up and down on the way, and was highest at {highest} and lowest at {lowest}.</source>
      <translation>Houve oscilações no período, com máximo em {highest} e mínimo em {lowest}.</translation>
    </message>
    <message>
      <source>Its mean was highest at {highest} and lowest at {lowest}.</source>
      <translation>A média foi máxima em {highest} e mínima em {lowest}.</translation>
    </message>
    <message>
      <source>No trend stands out from these swings.</source>
      <translation>Nenhuma tendência sobressai a essas oscilações.</translation>
    </message>
    <message>
      <source>For hardly any one place is that 95% sure.</source>
      <translation>Em quase nenhum ponto isolado isso tem 95% de certeza.</translation>
    </message>
    <message>
      <source>Sampling plan</source>
      <translation>Plano amostral</translation>
    </message>
    <message>
      <source>IndiKrig · {count} [sample|samples] so far · {new} planned</source>
      <translation>IndiKrig · {count} [amostra existente|amostras existentes] · {new} [planejada|planejadas]</translation>
    </message>
    <message>
      <source>Uncertainty removed (%)</source>
      <translation>Incerteza eliminada (%)</translation>
    </message>
    <message>
      <source>The uncertainty now, with the samples so far in black and the planned ones in blue.</source>
      <translation>A incerteza atual, com as amostras existentes em preto e as planejadas em azul.</translation>
    </message>
    <message>
      <source>The uncertainty that is expected afterwards, on the same scale.</source>
      <translation>A incerteza esperada depois, na mesma escala.</translation>
    </message>
    <message>
      <source>{count} new [sample|samples] should remove {share:.0%} of the uncertainty about the limits.</source>
      <translation>{count} [nova amostra deve|novas amostras devem] eliminar {share:.0%} da incerteza sobre os limiares.</translation>
    </message>
    <message>
      <source>{count} new [sample removes|samples remove] {share:.0%} of the variance that sampling can remove.</source>
      <translation>{count} [nova amostra elimina|novas amostras eliminam] {share:.0%} da variância que a amostragem pode eliminar.</translation>
    </message>
    <message>
      <source>Places</source>
      <translation>Locais</translation>
    </message>
    <message>
      <source>Rank</source>
      <translation>Ordem</translation>
    </message>
    <message>
      <source>Longitude</source>
      <translation>Longitude</translation>
    </message>
    <message>
      <source>Latitude</source>
      <translation>Latitude</translation>
    </message>
    <message>
      <source>The last {count} [lies|lie] close to existing samples on purpose: those are too far apart to show the nugget, on which the error bars rest. Take [it|them] even if you stop early.</source>
      <translation>[A última|As últimas] {count} [fica|ficam] propositalmente perto de amostras existentes: estas estão distantes demais para mostrar o efeito pepita, do qual dependem as margens de erro. [Colete-a|Colete-as] mesmo que pare antes.</translation>
    </message>
    <message>
      <source>The first {count} [brings|bring] {share:.0%} of that. Each later one gains under a third of what the first did, so this is a good place to stop.</source>
      <translation>[A|As] {count} [primeira traz|primeiras trazem] {share:.0%} disso. Cada uma das seguintes rende menos de um terço da primeira, por isso este é um bom ponto para parar.</translation>
    </message>
    <message>
      <source>The last one still gains {share:.0%} of what the first did, so more would pay.</source>
      <translation>A última ainda rende {share:.0%} do que a primeira rendeu, por isso mais amostras valeriam a pena.</translation>
    </message>
    <message>
      <source>The uncertainty is p(1 − p), where p is the chance of passing a limit.</source>
      <translation>A incerteza é p(1 − p), em que p é a probabilidade de exceder um limiar.</translation>
    </message>
    <message>
      <source>The uncertainty is the kriging variance without the nugget, which no sampling removes.</source>
      <translation>A incerteza é a variância de krigagem sem o efeito pepita, que nenhuma amostragem elimina.</translation>
    </message>
    <message>
      <source>New samples</source>
      <translation>Novas amostras</translation>
    </message>
    <message>
      <source>The gain against the number of samples. Stop where it levels off.</source>
      <translation>O ganho em função do número de amostras. Pare onde a curva se estabiliza.</translation>
    </message>
    <message>
      <source>The gain of each sample.</source>
      <translation>O ganho de cada amostra.</translation>
    </message>
    <message>
      <source>So far</source>
      <translation>Acumulado</translation>
    </message>
    <message>
      <source>A sample that is left out is missed by {error} on average, against {plain} for the mean direction of all. The 90% intervals hold {share:.0%} of them.</source>
      <translation>Nas amostras deixadas de fora, o erro é de {error} em média, contra {plain} ao usar a direção média de todas. Os intervalos de 90% contêm {share:.0%} delas.</translation>
    </message>
    <message>
      <source>There are too few samples to test this map.</source>
      <translation>Há poucas amostras para testar este mapa.</translation>
    </message>
    <message>
      <source>This map of directions is a useful guide.</source>
      <translation>Este mapa de direções é útil.</translation>
    </message>
    <message>
      <source>This map does hardly better than the mean direction.</source>
      <translation>Este mapa é pouco melhor que a direção média.</translation>
    </message>
    <message>
      <source>Site by site</source>
      <translation>Local por local</translation>
    </message>
    <message>
      <source>{field} at each site, from the highest to the lowest. The dots are the readings, and the line is the model's median, in its 90% band.</source>
      <translation>{field} em cada local, do mais alto ao mais baixo. Os pontos são as leituras, e a linha é a mediana do modelo, com sua faixa de 90%.</translation>
    </message>
    <message>
      <source>a factor of {factor}</source>
      <translation>um fator de {factor}</translation>
    </message>
    <message>
      <source>At a site that missed a visit, the model is typically off by {size}, and its 90% error bars held {held:.0%} of the readings.</source>
      <translation>Em um local que ficou sem uma visita, o erro típico do modelo é de {size}, e suas margens de erro de 90% contiveram {held:.0%} das leituras.</translation>
    </message>
    <message>
      <source>How well it predicts</source>
      <translation>Qualidade das estimativas</translation>
    </message>
    <message>
      <source>Left out</source>
      <translation>O que ficou de fora</translation>
    </message>
    <message>
      <source>Stands for</source>
      <translation>Representa</translation>
    </message>
    <message>
      <source>Readings</source>
      <translation>Leituras</translation>
    </message>
    <message>
      <source>With each date's mean</source>
      <translation>Com a média de cada data</translation>
    </message>
    <message>
      <source>Coverage of 90% intervals</source>
      <translation>Cobertura dos intervalos de 90%</translation>
    </message>
    <message>
      <source>A white dot is the limit of a reading such as a non-detect.</source>
      <translation>Um ponto branco é o limite de uma leitura censurada, como um valor não detectado.</translation>
    </message>
    <message>
      <source>The charts have {count} evenly spaced rounds.</source>
      <translation>Os gráficos têm {count} campanhas, a intervalos regulares.</translation>
    </message>
    <message>
      <source>The dashed line is at {limit}.</source>
      <translation>A linha tracejada está em {limit}.</translation>
    </message>
    <message>
      <source>These are the {shown} highest of {count} sites.</source>
      <translation>Estes são os {shown} mais altos de {count} locais.</translation>
    </message>
    <message>
      <source>That test took only {count} of the {total} visits.</source>
      <translation>Esse teste usou só {count} das {total} visitas.</translation>
    </message>
    <message>
      <source>Whole sites</source>
      <translation>Locais inteiros</translation>
    </message>
    <message>
      <source>A place that was never sampled</source>
      <translation>Um lugar nunca amostrado</translation>
    </message>
    <message>
      <source>Single visits</source>
      <translation>Visitas isoladas</translation>
    </message>
    <message>
      <source>A site on a date that it missed</source>
      <translation>Um local numa data em que não foi visitado</translation>
    </message>
    <message>
      <source>Typical factor of error</source>
      <translation>Fator típico de erro</translation>
    </message>
    <message>
      <source>Mean absolute error</source>
      <translation>Erro absoluto médio</translation>
    </message>
    <message>
      <source>“{label}” is multiplied by {factor:.3f} (95% interval {low:.3f} to {high:.3f}), to the level of “{reference}”.</source>
      <translation>“{label}” é multiplicado por {factor:.3f} (intervalo de 95%: {low:.3f} a {high:.3f}), para o nível de “{reference}”.</translation>
    </message>
    <message>
      <source>Levelling</source>
      <translation>Nivelamento</translation>
    </message>
    <message>
      <source>The kept values below are levelled. To map them, choose the field levelled.</source>
      <translation>Os valores mantidos abaixo estão nivelados. Para mapeá-los, escolha o atributo levelled.</translation>
    </message>
    <message>
      <source>LEVEL_BY has only one value, so there is nothing to level.</source>
      <translation>LEVEL_BY tem um só valor, então não há o que nivelar.</translation>
    </message>
    <message>
      <source>These never meet “{largest}”, even through others, or too little to be compared. So they are not brought to its level: {labels}.</source>
      <translation>Estes não fazem divisa com “{largest}”, nem por meio de outros, ou a divisa é curta demais para a comparação. Por isso não são levados ao seu nível: {labels}.</translation>
    </message>
    <message>
      <source>{count} [row has|rows have] no value in LEVEL_BY, and [is|are] not levelled.</source>
      <translation>{count} [linha não tem|linhas não têm] valor em LEVEL_BY, e não [é nivelada|são niveladas].</translation>
    </message>
    <message>
      <source>Machine or survey</source>
      <translation>Máquina ou levantamento</translation>
    </message>
    <message>
      <source>Rows</source>
      <translation>Linhas</translation>
    </message>
    <message>
      <source>Factor</source>
      <translation>Fator</translation>
    </message>
    <message>
      <source>95% interval</source>
      <translation>Intervalo de 95%</translation>
    </message>
    <message>
      <source>To the level of</source>
      <translation>Ao nível de</translation>
    </message>
    <message>
      <source>{low:.3f} to {high:.3f}</source>
      <translation>{low:.3f} a {high:.3f}</translation>
    </message>
    <message>
      <source>The values span orders of magnitude, so the map and its contours show the median, which is as likely to be passed as not. Means and totals come from the expected value.</source>
      <translation>Os valores abrangem ordens de grandeza, por isso o mapa e suas isolinhas mostram a mediana, que tem a mesma chance de ser ou não ultrapassada. Médias e totais vêm do valor esperado.</translation>
    </message>
    <message>
      <source>The medians run from {low} to {high}.</source>
      <translation>As medianas vão de {low} a {high}.</translation>
    </message>
    <message>
      <source>The arrows point downhill. Their median gradient is {gradient}.</source>
      <translation>As setas apontam dos valores maiores para os menores. O gradiente mediano é {gradient}.</translation>
    </message>
    <message>
      <source>The expected error, in the map's units. About two true values in three lie that close to the map.</source>
      <translation>O erro esperado, nas unidades do mapa. Cerca de dois em cada três valores verdadeiros diferem do mapa em menos do que isso.</translation>
    </message>
    <message>
      <source>About {area} of the {total} mapped ({share:.0%}) are expected to lie above {limit}.</source>
      <translation>Espera-se que cerca de {area} dos {total} mapeados ({share:.0%}) estejam acima de {limit}.</translation>
    </message>
    <message>
      <source>The map draws {area} ({percent}%) above it.</source>
      <translation>O mapa mostra {area} ({percent}%) acima dele.</translation>
    </message>
    <message>
      <source>{field}. The dots are the samples.</source>
      <translation>{field}. Os pontos são as amostras.</translation>
    </message>
    <message>
      <source>The estimates run from {low} to {high}.</source>
      <translation>As estimativas vão de {low} a {high}.</translation>
    </message>
    <message>
      <source>{field}, from {count} samples.</source>
      <translation>{field}, a partir de {count} amostras.</translation>
    </message>
    <message>
      <source>The chance that the mapped class is wrong.</source>
      <translation>A chance de a classe mapeada estar errada.</translation>
    </message>
    <message>
      <source>The chance of a value above {limit}.</source>
      <translation>A chance de um valor acima de {limit}.</translation>
    </message>
    <message>
      <source>The map covers {area} in all.</source>
      <translation>O mapa cobre {area} no total.</translation>
    </message>
    <message>
      <source>These are the areas on the map. It draws a rare class smaller than it is on the ground.</source>
      <translation>Estas são as áreas no mapa. Nele, uma classe rara aparece menor do que é no terreno.</translation>
    </message>
    <message>
      <source>Share</source>
      <translation>Proporção</translation>
    </message>
    <message>
      <source>The three divide the usual values of this map evenly, and are no official classes. The mean over the map is {mean}.</source>
      <translation>As três faixas dividem por igual os valores usuais deste mapa, e não são classes oficiais. A média no mapa é {mean}.</translation>
    </message>
    <message>
      <source>Area</source>
      <translation>Área</translation>
    </message>
    <message>
      <source>Expected above</source>
      <translation>Esperada acima</translation>
    </message>
    <message>
      <source>Probably above</source>
      <translation>Provavelmente acima</translation>
    </message>
    <message>
      <source>In doubt</source>
      <translation>Em dúvida</translation>
    </message>
    <message>
      <source>Probably below</source>
      <translation>Provavelmente abaixo</translation>
    </message>
    <message>
      <source>Area above each limit</source>
      <translation>Área acima de cada limiar</translation>
    </message>
    <message>
      <source>The expected area counts each cell by its chance of lying above the limit. Probably above means a chance over {high:.0%}, and probably below one up to {low:.0%}.</source>
      <translation>A área esperada conta cada célula pela sua chance de estar acima do limiar. Provavelmente acima significa uma chance maior que {high:.0%}, e provavelmente abaixo, de até {low:.0%}.</translation>
    </message>
    <message>
      <source>The two differ because the map draws a place above a limit only where that is more likely than not, while the expected area counts every place by its chance.</source>
      <translation>As duas diferem porque o mapa só mostra um local acima de um limiar onde isso é mais provável do que o contrário, enquanto a área esperada conta cada local pela sua chance.</translation>
    </message>
    <message>
      <source>The error, in the map's units: the width of a range that holds the true value half of the time.</source>
      <translation>O erro, nas unidades do mapa: a largura de uma faixa que contém o valor verdadeiro em metade dos casos.</translation>
    </message>
    <message>
      <source>The standard deviation of the likely values, in the map's units. It is large wherever a high value cannot be ruled out.</source>
      <translation>O desvio padrão dos valores prováveis, nas unidades do mapa. Ele é grande onde não se pode descartar um valor alto.</translation>
    </message>
    <message>
      <source>The mean over the map is {mean}, and comes from the expected values.</source>
      <translation>A média no mapa é {mean}, e vem dos valores esperados.</translation>
    </message>
    <message>
      <source>The mean over the map is {mean}.</source>
      <translation>A média no mapa é {mean}.</translation>
    </message>
    <message>
      <source>These are areas on the map of the median, and no official classes. The mean over the map is {mean}, and comes from the expected values.</source>
      <translation>Estas são áreas no mapa da mediana, e não classes oficiais. A média no mapa é {mean}, e vem dos valores esperados.</translation>
    </message>
    <message>
      <source>Drawn above</source>
      <translation>Acima no mapa</translation>
    </message>
    <message>
      <source>Limit</source>
      <translation>Limiar</translation>
    </message>
    <message>
      <source>Technical part</source>
      <translation>Parte técnica</translation>
    </message>
    <message>
      <source>A variogram shows how much two samples differ, by their distance apart: the dots are measured, and the curve is the model. Its nugget is the difference at no distance, which is noise or very fine detail. It levels off at the sill, and its range is the distance beyond which samples tell nothing of each other.</source>
      <translation>Um semivariograma mostra quanto duas amostras diferem, conforme a distância entre elas: os pontos são medidos, e a curva é o modelo. Seu efeito pepita é a diferença à distância zero, isto é, ruído ou detalhe muito fino. Ele se estabiliza no patamar, e seu alcance é a distância além da qual as amostras não têm mais dependência espacial.</translation>
    </message>
    <message>
      <source>Days apart</source>
      <translation>Dias de intervalo</translation>
    </message>
    <message>
      <source>The average size of an error, in the map's units.</source>
      <translation>O tamanho médio de um erro, nas unidades do mapa.</translation>
    </message>
    <message>
      <source>The same, but with large errors counting more.</source>
      <translation>O mesmo, mas com os erros grandes pesando mais.</translation>
    </message>
    <message>
      <source>Above zero if the map runs high, and below if it runs low.</source>
      <translation>Acima de zero se o mapa superestima, e abaixo se subestima.</translation>
    </message>
    <message>
      <source>1 if the estimates rise and fall just as the samples do, and 0 if they are unrelated.</source>
      <translation>1 se as estimativas sobem e descem como as amostras, e 0 se não há relação.</translation>
    </message>
    <message>
      <source>How many samples lay within their error bars. It should be near 90%.</source>
      <translation>Quantas amostras ficaram dentro de suas margens de erro. Deve ficar perto de 90%.</translation>
    </message>
    <message>
      <source>How many samples were given their right class.</source>
      <translation>Quantas amostras receberam a classe certa.</translation>
    </message>
    <message>
      <source>How sure the map was of them. It should be near the accuracy.</source>
      <translation>A probabilidade média que o mapa atribuiu à classe mapeada. Deve ficar perto da acurácia.</translation>
    </message>
    <message>
      <source>The median is tested by its logarithm, as it is drawn, so in the charts below a step of 1 is a factor of ten. A sample below or over a limit stands at that limit, and any estimate on its side of the limit counts as right.</source>
      <translation>A mediana é testada pelo seu logaritmo, como é desenhada, e por isso nos gráficos abaixo um passo de 1 é um fator de dez. Uma amostra abaixo ou acima de um limite fica nesse limite, e qualquer estimativa do seu lado do limite conta como certa.</translation>
    </message>
    <message>
      <source>All samples have the same value, so the map shows nothing more.</source>
      <translation>Todas as amostras têm o mesmo valor, por isso o mapa não mostra nada além dele.</translation>
    </message>
    <message>
      <source>The variogram of {name}: {model}.</source>
      <translation>O semivariograma ({name}): {model}.</translation>
    </message>
    <message>
      <source>Methods</source>
      <translation>Metodologia</translation>
    </message>
    <message>
      <source>For this table and the histogram, a value below or over a limit has a stand-in, such as half the detection limit.</source>
      <translation>Nesta tabela e no histograma, um valor abaixo ou acima de um limite é substituído, por exemplo, pela metade do limite de detecção.</translation>
    </message>
    <message>
      <source>The test on left-out samples</source>
      <translation>O teste com amostras deixadas de fora</translation>
    </message>
    <message>
      <source>In time, at one site</source>
      <translation>No tempo, em um mesmo local</translation>
    </message>
    <message>
      <source>In space, on one date</source>
      <translation>No espaço, em uma mesma data</translation>
    </message>
    <message>
      <source>Down the holes</source>
      <translation>Ao longo dos furos</translation>
    </message>
    <message>
      <source>Across, from hole to hole</source>
      <translation>Na horizontal, de furo a furo</translation>
    </message>
    <message>
      <source>Score</source>
      <translation>Métrica</translation>
    </message>
    <message>
      <source>What it means</source>
      <translation>O que significa</translation>
    </message>
    <message>
      <source>By how many times the median is too high or too low. At best it is 1.</source>
      <translation>Quantas vezes a mediana fica alta ou baixa demais. No melhor caso é 1.</translation>
    </message>
    <message>
      <source>Factor of bias</source>
      <translation>Fator de viés</translation>
    </message>
    <message>
      <source>Above 1 if the map runs high, and below if it runs low.</source>
      <translation>Acima de 1 se o mapa superestima, e abaixo se subestima.</translation>
    </message>
    <message>
      <source>The log of the run has further warnings.</source>
      <translation>O log da execução traz outros avisos.</translation>
    </message>
    <message>
      <source>All samples are equal</source>
      <translation>Todas as amostras são iguais</translation>
    </message>
    <message>
      <source>Histogram of the samples.</source>
      <translation>Histograma das amostras.</translation>
    </message>
    <message>
      <source>Each estimate drew on {samples}.</source>
      <translation>Cada estimativa usou {samples}.</translation>
    </message>
    <message>
      <source>The fit was automatic, by maximum likelihood.</source>
      <translation>O ajuste foi automático, por máxima verossimilhança.</translation>
    </message>
    <message>
      <source>Cross-validation left out a tenth of the places at a time, with all that was measured there.</source>
      <translation>A validação cruzada deixou de fora um décimo dos locais por vez, com tudo o que foi medido neles.</translation>
    </message>
    <message>
      <source>The mean absolute error was {mean}, the root mean squared error {root}, and the 90% intervals held {share:.0%} of the values.</source>
      <translation>O erro absoluto médio foi {mean}, a raiz do erro quadrático médio foi {root}, e os intervalos de 90% contiveram {share:.0%} dos valores.</translation>
    </message>
    <message>
      <source>{field} was mapped from {count} samples with IndiKrig {version}, a plugin for QGIS.</source>
      <translation>O atributo {field} foi mapeado a partir de {count} amostras com o IndiKrig {version}, um complemento do QGIS.</translation>
    </message>
    <message>
      <source>Each estimate drew on all the samples.</source>
      <translation>Cada estimativa usou todas as amostras.</translation>
    </message>
    <message>
      <source>the {count} nearest [sample|samples]</source>
      <translation>{count} [amostra, a mais próxima|amostras, as mais próximas]</translation>
    </message>
    <message>
      <source>the samples</source>
      <translation>as amostras</translation>
    </message>
    <message>
      <source>{samples} within {distance}</source>
      <translation>{samples} num raio de {distance}</translation>
    </message>
    <message>
      <source>The variogram of {name} was: {model}.</source>
      <translation>O modelo do semivariograma ({name}) foi: {model}.</translation>
    </message>
    <message>
      <source>The model was given by the user.</source>
      <translation>O modelo foi informado pelo usuário.</translation>
    </message>
    <message>
      <source>The fit was automatic, by a robust maximum likelihood. Its structures are, in order, a lasting field, each site's own level, each date's level, and two that vary in space and time together.</source>
      <translation>O ajuste foi automático, por máxima verossimilhança robusta. Suas estruturas são, nesta ordem, um padrão permanente, o nível próprio de cada local, o nível de cada data e duas que variam no espaço e no tempo em conjunto.</translation>
    </message>
    <message>
      <source>The fit was by maximum likelihood, without a nugget, so that the map meets the samples.</source>
      <translation>O ajuste foi por máxima verossimilhança, sem efeito pepita, para que o mapa passe pelas amostras.</translation>
    </message>
    <message>
      <source>Cross-validation held samples out as far from the others as the map's cells are.</source>
      <translation>A validação cruzada separou amostras tão distantes das demais quanto as células do mapa.</translation>
    </message>
    <message>
      <source>Cross-validation left out one sample at a time.</source>
      <translation>A validação cruzada deixou de fora uma amostra por vez.</translation>
    </message>
    <message>
      <source>Cross-validation left out whole holes.</source>
      <translation>A validação cruzada deixou de fora furos inteiros.</translation>
    </message>
    <message>
      <source>Cross-validation left out whole sites, with all their dates.</source>
      <translation>A validação cruzada deixou de fora locais inteiros, com todas as suas datas.</translation>
    </message>
    <message>
      <source>Cross-validation left out whole lines.</source>
      <translation>A validação cruzada deixou de fora linhas inteiras.</translation>
    </message>
    <message>
      <source>It tested only {count} of the {total} samples, in {some} of the {all} holes.</source>
      <translation>Ela testou só {count} das {total} amostras, em {some} dos {all} furos.</translation>
    </message>
    <message>
      <source>It tested only {count} of the {total} samples, at {some} of the {all} sites.</source>
      <translation>Ela testou só {count} das {total} amostras, em {some} dos {all} locais.</translation>
    </message>
    <message>
      <source>The right class was named for {share:.0%} of them.</source>
      <translation>A classe certa foi indicada para {share:.0%} delas.</translation>
    </message>
    <message>
      <source>The median was typically off by a factor of {factor} (the root mean squared error of the logarithms), and the 90% intervals held {share:.0%} of the values.</source>
      <translation>A mediana errou tipicamente por um fator de {factor} (a raiz do erro quadrático médio dos logaritmos), e os intervalos de 90% contiveram {share:.0%} dos valores.</translation>
    </message>
    <message>
      <source>{count} [value|values] below a detection limit counted as lying anywhere beneath it.</source>
      <translation>{count} [valor abaixo do limite de detecção foi tratado|valores abaixo do limite de detecção foram tratados] como qualquer valor abaixo dele.</translation>
    </message>
    <message>
      <source>{count} [value|values] over a limit counted as lying anywhere above it.</source>
      <translation>{count} [valor acima de um limite foi tratado|valores acima de um limite foram tratados] como qualquer valor acima dele.</translation>
    </message>
    <message>
      <source>{count} further [sample|samples] gave only an interval or probabilities.</source>
      <translation>Mais {count} [amostra deu|amostras deram] apenas um intervalo ou probabilidades.</translation>
    </message>
    <message>
      <source>The mean had a linear trend.</source>
      <translation>Considerou-se uma tendência linear na média.</translation>
    </message>
    <message>
      <source>Distances went round barriers.</source>
      <translation>As distâncias foram medidas desviando das barreiras.</translation>
    </message>
    <message>
      <source>{count} points along the edge held its known value.</source>
      <translation>{count} pontos ao longo da borda fixaram o seu valor conhecido.</translation>
    </message>
    <message>
      <source>The mean was a smooth curve in depth.</source>
      <translation>A média variou com a profundidade segundo uma curva suave.</translation>
    </message>
    <message>
      <source>Each plot could have its own mean, and all shared the variogram.</source>
      <translation>Admitiu-se uma média para cada talhão, e o semivariograma foi comum a todos.</translation>
    </message>
    <message>
      <source>The covariates were {names}.</source>
      <translation>As covariáveis foram {names}.</translation>
    </message>
    <message>
      <source>It tested only {count} of the {total} samples.</source>
      <translation>Ela testou só {count} das {total} amostras.</translation>
    </message>
    <message>
      <source>The mean had a quadratic trend.</source>
      <translation>Considerou-se uma tendência quadrática na média.</translation>
    </message>
    <message>
      <source>strong</source>
      <translation>forte</translation>
    </message>
    <message>
      <source>nugget {nugget}</source>
      <translation>efeito pepita {nugget}</translation>
    </message>
    <message>
      <source>partial sill {sill}, ranges {range} and {days} days</source>
      <translation>contribuição {sill}, alcances {range} e {days} dias</translation>
    </message>
    <message>
      <source>pure nugget</source>
      <translation>efeito pepita puro</translation>
    </message>
    <message>
      <source>weak</source>
      <translation>fraca</translation>
    </message>
    <message>
      <source>moderate</source>
      <translation>moderada</translation>
    </message>
    <message>
      <source>partial sill {sill}, the same everywhere, range {days} days</source>
      <translation>contribuição {sill}, igual em toda parte, alcance {days} dias</translation>
    </message>
    <message>
      <source>partial sill {sill}, range {range}, the same on all dates</source>
      <translation>contribuição {sill}, alcance {range}, igual em todas as datas</translation>
    </message>
    <message>
      <source>azimuth {azimuth:.0f}°, plunge {plunge:.0f}° and roll {roll:.0f}°</source>
      <translation>azimute {azimuth:.0f}°, caimento {plunge:.0f}° e rotação {roll:.0f}°</translation>
    </message>
    <message>
      <source>spherical</source>
      <translation>esférico</translation>
    </message>
    <message>
      <source>exponential</source>
      <translation>exponencial</translation>
    </message>
    <message>
      <source>hole effect</source>
      <translation>efeito buraco</translation>
    </message>
    <message>
      <source>linear</source>
      <translation>linear</translation>
    </message>
    <message>
      <source>power</source>
      <translation>potência</translation>
    </message>
    <message>
      <source>slope {slope}</source>
      <translation>inclinação {slope}</translation>
    </message>
    <message>
      <source>minor range {range}</source>
      <translation>alcance menor {range}</translation>
    </message>
    <message>
      <source>longest towards azimuth {azimuth:.0f}° and {ratio:.2f} of that across</source>
      <translation>alcance maior no azimute {azimuth:.0f}° e razão de anisotropia {ratio:.2f}</translation>
    </message>
    <message>
      <source>partial sill {sill}, range {range}</source>
      <translation>contribuição {sill}, alcance {range}</translation>
    </message>
    <message>
      <source>vertical range {range}</source>
      <translation>alcance vertical {range}</translation>
    </message>
    <message>
      <source>Figure {number}.</source>
      <translation>Figura {number}.</translation>
    </message>
    <message>
      <source>square map units</source>
      <translation>unidades do mapa ao quadrado</translation>
    </message>
    <message>
      <source>Save SVG</source>
      <translation>Salvar SVG</translation>
    </message>
    <message>
      <source>Experimental</source>
      <translation>Experimental</translation>
    </message>
    <message>
      <source>To buy: {amounts}.</source>
      <translation>A comprar: {amounts}.</translation>
    </message>
    <message>
      <source>In all: {total} {unit} for {area} ha, or {mean} {rate} on average.</source>
      <translation>No total: {total} {unit} para {area} ha, ou {mean} {rate} em média.</translation>
    </message>
    <message>
      <source>It would give too little to {under:.0%} of the land and too much to {over:.0%}, by over a fifth.</source>
      <translation>Ela ficaria mais de um quinto abaixo da necessidade em {under:.0%} da área, e mais de um quinto acima em {over:.0%}.</translation>
    </message>
    <message>
      <source>At your prices, that costs {cost}: {each}.</source>
      <translation>Com os preços informados, o custo é de {cost}: {each}.</translation>
    </message>
    <message>
      <source>All</source>
      <translation>Total</translation>
    </message>
    <message>
      <source>Rate</source>
      <translation>Dose</translation>
    </message>
    <message>
      <source>To buy ({unit})</source>
      <translation>A comprar ({unit})</translation>
    </message>
    <message>
      <source>Mean rate ({unit})</source>
      <translation>Dose média ({unit})</translation>
    </message>
    <message>
      <source>Flat rate ({unit})</source>
      <translation>Taxa fixa ({unit})</translation>
    </message>
    <message>
      <source>One flat rate for the field's average, {rate} {unit}, would take {flat} in place of {total}.</source>
      <translation>Uma taxa fixa pela média da área, {rate} {unit}, gastaria {flat} em vez de {total}.</translation>
    </message>
    <message>
      <source>One flat rate for each plot's average would take {flat} in place of {total}.</source>
      <translation>Uma taxa fixa pela média de cada talhão gastaria {flat} em vez de {total}.</translation>
    </message>
    <message>
      <source>The products with a price cost {cost}: {each}.</source>
      <translation>Os produtos com preço custam {cost}: {each}.</translation>
    </message>
    <message>
      <source>Cost</source>
      <translation>Custo</translation>
    </message>
    <message>
      <source>The rate at each place.</source>
      <translation>A dose em cada local.</translation>
    </message>
    <message>
      <source>all ground where a sample would pass the limit</source>
      <translation>todo o terreno em que uma amostra passaria do limiar</translation>
    </message>
    <message>
      <source>These figures are of points, not of blocks: they count {ground}, also in pockets too small to dig out alone. Blocks would be more diluted.</source>
      <translation>Estes números são de suporte pontual, e não de blocos: contam {ground}, inclusive em bolsões pequenos demais para serem escavados sozinhos. Blocos teriam mais diluição.</translation>
    </message>
    <message>
      <source>About {mean} m³ of the {total} m³ mapped have {field} above {limit}, with a 90% interval from {low} to {high}.</source>
      <translation>Cerca de {mean} m³ dos {total} m³ mapeados têm {field} acima de {limit}, com intervalo de 90% de {low} a {high}.</translation>
    </message>
    <message>
      <source>all ground where a sample of {length} would pass the limit</source>
      <translation>todo o terreno em que uma amostra de {length} passaria do limiar</translation>
    </message>
    <message>
      <source>Volume (m³)</source>
      <translation>Volume (m³)</translation>
    </message>
    <message>
      <source>Tonnes</source>
      <translation>Toneladas</translation>
    </message>
    <message>
      <source>At {density} t/m³ that is {mean} t ({low} to {high}).</source>
      <translation>A {density} t/m³, são {mean} t ({low} a {high}).</translation>
    </message>
    <message>
      <source>The mean value in that ground is {mean} ({low} to {high}).</source>
      <translation>O valor médio nesse terreno é {mean} ({low} a {high}).</translation>
    </message>
    <message>
      <source>Millions of m³</source>
      <translation>Milhões de m³</translation>
    </message>
    <message>
      <source>Millions of tonnes</source>
      <translation>Milhões de toneladas</translation>
    </message>
    <message>
      <source>Above each limit</source>
      <translation>Acima de cada limiar</translation>
    </message>
    <message>
      <source>Grade and tonnage</source>
      <translation>Teor e tonelagem</translation>
    </message>
    <message>
      <source>What lies above each limit, with its 90% interval.</source>
      <translation>O que fica acima de cada limiar, com o intervalo de 90%.</translation>
    </message>
    <message>
      <source>The mean value above each limit, with its 90% interval.</source>
      <translation>O valor médio acima de cada limiar, com o intervalo de 90%.</translation>
    </message>
    <message>
      <source>CV is the standard deviation over the mean. A skewness above 1 means that a few values are far higher than most.</source>
      <translation>CV é o desvio padrão dividido pela média. Uma assimetria acima de 1 indica que alguns poucos valores são muito maiores que a maioria.</translation>
    </message>
    <message>
      <source>Minimum</source>
      <translation>Mínimo</translation>
    </message>
    <message>
      <source>Lower quartile</source>
      <translation>Quartil inferior</translation>
    </message>
    <message>
      <source>Upper quartile</source>
      <translation>Quartil superior</translation>
    </message>
    <message>
      <source>Maximum</source>
      <translation>Máximo</translation>
    </message>
    <message>
      <source>Skewness</source>
      <translation>Assimetria</translation>
    </message>
    <message>
      <source>CV</source>
      <translation>CV</translation>
    </message>
    <message>
      <source>IndiKrig · {count} rows</source>
      <translation>IndiKrig · {count} linhas</translation>
    </message>
    <message>
      <source>The values that are kept.</source>
      <translation>Os valores mantidos.</translation>
    </message>
    <message>
      <source>The suspect samples, in orange, without any strays.</source>
      <translation>As amostras suspeitas, em laranja, sem as muito afastadas.</translation>
    </message>
    <message>
      <source>Of the {total} rows, {count} [is|are] suspect ({share:.1%}).</source>
      <translation>Das {total} linhas, {count} [é suspeita|são suspeitas] ({share:.1%}).</translation>
    </message>
    <message>
      <source>Screening of {field}</source>
      <translation>Triagem de {field}</translation>
    </message>
    <message>
      <source>Suspect samples</source>
      <translation>Amostras suspeitas</translation>
    </message>
    <message>
      <source>None of the {count} rows is suspect.</source>
      <translation>Nenhuma das {count} linhas é suspeita.</translation>
    </message>
    <message>
      <source>Nothing was deleted. Maps of either output use only the rows that are kept.</source>
      <translation>Nada foi excluído. Os mapas de qualquer das saídas usam só as linhas mantidas.</translation>
    </message>
    <message>
      <source>{overall} stand out from all the values, {neighbours} from their neighbours, and {place} by their place.</source>
      <translation>{overall} destoam de todos os valores, {neighbours} dos seus vizinhos e {place} pela posição.</translation>
    </message>
    <message>
      <source>Nothing was deleted. Check each before you drop it: a suspect sample may be a true hot spot.</source>
      <translation>Nada foi excluído. Confira cada uma antes de descartá-la: uma amostra suspeita pode ser uma anomalia real.</translation>
    </message>
    <message>
      <source>So many point to a fault of the whole survey, or to two kinds of ground. Look at the map.</source>
      <translation>Um número tão alto indica uma falha do levantamento todo, ou dois tipos de terreno. Veja o mapa.</translation>
    </message>
    <message>
      <source>Reasons</source>
      <translation>Motivos</translation>
    </message>
    <message>
      <source>Values under {low} or over {high} are suspect overall.</source>
      <translation>Valores abaixo de {low} ou acima de {high} são suspeitos no conjunto.</translation>
    </message>
    <message>
      <source>Histogram of all the values.</source>
      <translation>Histograma de todos os valores.</translation>
    </message>
    <message>
      <source>Histogram of those that are kept.</source>
      <translation>Histograma dos valores mantidos.</translation>
    </message>
    <message>
      <source>A seeded sample of {count} sites is drawn.</source>
      <translation>São mostrados {count} locais, sorteados com semente fixa.</translation>
    </message>
    <message>
      <source>Row</source>
      <translation>Linha</translation>
    </message>
    <message>
      <source>Reason</source>
      <translation>Motivo</translation>
    </message>
    <message>
      <source>These are the first of each kind. The output layer has them all.</source>
      <translation>Estas são as primeiras de cada tipo. A camada de saída traz todas.</translation>
    </message>
    <message>
      <source>Rows by their first reason: {counts}.</source>
      <translation>Número de linhas, pelo primeiro motivo de cada uma: {counts}.</translation>
    </message>
    <message>
      <source>Section {name}, with the logs that lie within {distance} of it.</source>
      <translation>Seção {name}, com os perfis dos furos a até {distance} dela.</translation>
    </message>
    <message>
      <source>The vertical exaggeration is {factor}.</source>
      <translation>O exagero vertical é de {factor}.</translation>
    </message>
    <message>
      <source>N NE E SE S SW W NW</source>
      <translation>N NE L SE S SO O NO</translation>
    </message>
    <message>
      <source>Elevation</source>
      <translation>Cota</translation>
    </message>
    <message>
      <source>Only the most probable class is drawn, and it is hatched where its chance of being wrong is over {percent}%. A thin bed is seldom the most probable away from the holes, so it may well continue where it seems to end.</source>
      <translation>Só a classe mais provável é desenhada, com hachuras onde a chance de estar errada passa de {percent}%. Longe dos furos, uma camada fina raramente é a mais provável, e por isso pode muito bem continuar onde parece terminar.</translation>
    </message>
    <message>
      <source>Distance along the line</source>
      <translation>Distância ao longo da linha</translation>
    </message>
    <message>
      <source>The maps, date by date</source>
      <translation>Os mapas, data por data</translation>
    </message>
    <message>
      <source>How sure the maps are</source>
      <translation>Incerteza dos mapas</translation>
    </message>
    <message>
      <source>{field}, in the same colours on every date. The dots are the sites of each round.</source>
      <translation>{field}, com as mesmas cores em todas as datas. Os pontos são os locais de cada campanha.</translation>
    </message>
    <message>
      <source>The maps show the median, which is as likely to be passed as not.</source>
      <translation>Os mapas mostram a mediana, que tem a mesma chance de ser ultrapassada ou não.</translation>
    </message>
    <message>
      <source>These are {shown} of the {count} dates that were mapped.</source>
      <translation>Estas são {shown} das {count} datas mapeadas.</translation>
    </message>
    <message>
      <source>IndiKrig · {method} · {count} [realisation|realisations] · seed {seed} · {area} {unit} in all</source>
      <translation>IndiKrig · {method} · {count} [realização|realizações] · semente {seed} · {area} {unit} ao todo</translation>
    </message>
    <message>
      <source>Area ({unit})</source>
      <translation>Área ({unit})</translation>
    </message>
    <message>
      <source>Simulation of {field}</source>
      <translation>Simulação de {field}</translation>
    </message>
    <message>
      <source>How much land is there of each kind?</source>
      <translation>Qual é a área de cada classe?</translation>
    </message>
    <message>
      <source>The total area in each realisation. The spread includes the uncertainty of whatever was estimated and not typed.</source>
      <translation>A área total em cada realização. A dispersão inclui a incerteza de tudo o que foi estimado, e não digitado.</translation>
    </message>
    <message>
      <source>{name}: about {mean} {unit}, and in nine realisations out of ten from {low} to {high}.</source>
      <translation>{name}: cerca de {mean} {unit} e, em nove de cada dez realizações, de {low} a {high}.</translation>
    </message>
    <message>
      <source>{name}: about {mean} {unit}.</source>
      <translation>{name}: cerca de {mean} {unit}.</translation>
    </message>
    <message>
      <source>With fewer than 50 realisations these limits are rough.</source>
      <translation>Com menos de 50 realizações, estes limites são apenas aproximados.</translation>
    </message>
    <message>
      <source>The total volume is {volume} m³, over {area} ha, with a mean depth of {depth} m.</source>
      <translation>O volume total é de {volume} m³, em {area} ha, com profundidade média de {depth} m.</translation>
    </message>
    <message>
      <source>The volume lies between {low} and {high} m³ with 90% confidence, if the outline is right.</source>
      <translation>O volume fica entre {low} e {high} m³ com 90% de confiança, se o contorno estiver certo.</translation>
    </message>
    <message>
      <source>Area (ha)</source>
      <translation>Área (ha)</translation>
    </message>
    <message>
      <source>Volume (1000 m³)</source>
      <translation>Volume (1000 m³)</translation>
    </message>
    <message>
      <source>The hypsographic curve: the area that is deeper than each level.</source>
      <translation>A curva hipsográfica: a área mais funda que cada nível.</translation>
    </message>
    <message>
      <source>The volume that lies deeper than each level.</source>
      <translation>O volume que fica abaixo de cada nível.</translation>
    </message>
    <message>
      <source>IndiKrig · {method} · {scheme} · {count} [site|sites] scored</source>
      <translation>IndiKrig · {method} · {scheme} · {count} [local avaliado|locais avaliados]</translation>
    </message>
    <message>
      <source>Order relations: the kriged probabilities were corrected at {count} of {total} sites, by {size:.3f} on average. Many corrections of about 0.01 to 0.03 are normal.</source>
      <translation>Desvios de relação de ordem: as probabilidades krigadas foram corrigidas em {count} de {total} locais, em {size:.3f} na média. É normal haver muitas correções de 0,01 a 0,03.</translation>
    </message>
    <message>
      <source>The model was given. If it was fitted on all samples, as any calibration was, the scores are slightly optimistic.</source>
      <translation>O modelo foi informado. Se foi ajustado com todas as amostras, como qualquer calibração, as métricas são um pouco otimistas.</translation>
    </message>
    <message>
      <source>Observed against estimated. The dots should follow the 1:1 line.</source>
      <translation>Valores observados versus estimados. Os pontos devem seguir a reta 1:1.</translation>
    </message>
    <message>
      <source>Errors, estimate minus observed. Patches of one colour show a pattern that the model misses.</source>
      <translation>Erros, estimado menos observado. Manchas de uma só cor mostram um padrão que o modelo não capta.</translation>
    </message>
    <message>
      <source>Histogram of the errors. It should centre on zero.</source>
      <translation>Histograma dos erros. Deve estar centrado em zero.</translation>
    </message>
    <message>
      <source>Accuracy plot. On the diagonal the error bars are honest; below it they are too narrow, above it too wide.</source>
      <translation>Gráfico de acurácia. Na diagonal, as margens de erro se confirmam; abaixo, são estreitas demais; acima, largas demais.</translation>
    </message>
    <message>
      <source>Where the predicted class was right and wrong.</source>
      <translation>Onde a classe estimada estava certa ou errada.</translation>
    </message>
    <message>
      <source>Sites grouped by confidence. On the diagonal the probabilities are honest; below it they are too sure.</source>
      <translation>Locais agrupados por confiança. Na diagonal, as probabilidades se confirmam; abaixo, são otimistas demais.</translation>
    </message>
    <message>
      <source>Validation of {field}</source>
      <translation>Validação de {field}</translation>
    </message>
    <message>
      <source>all, seamless</source>
      <translation>todos, sem emendas</translation>
    </message>
    <message>
      <source>Neighbours: {count}.</source>
      <translation>Vizinhos: {count}.</translation>
    </message>
    <message>
      <source>Ideal</source>
      <translation>Ideal</translation>
    </message>
    <message>
      <source>Inverse distance</source>
      <translation>Inverso da distância</translation>
    </message>
    <message>
      <source>Scores</source>
      <translation>Métricas</translation>
    </message>
    <message>
      <source>The median distance to the nearest sample is {sites} for the tested sites, and {cells} for the map's cells.</source>
      <translation>A distância mediana até a amostra mais próxima é de {sites} nos locais testados e de {cells} nas células do mapa.</translation>
    </message>
    <message>
      <source>The hold-out samples took no part in this run's fit, calibration or kriging.</source>
      <translation>As amostras de teste não participaram do ajuste, da calibração nem da krigagem desta execução.</translation>
    </message>
    <message>
      <source>The model was fitted on all samples, and so was any calibration. The scores are therefore slightly optimistic; a hold-out layer avoids that.</source>
      <translation>O modelo foi ajustado com todas as amostras, assim como qualquer calibração. Por isso as métricas são um pouco otimistas; amostras de teste evitam isso.</translation>
    </message>
    <message>
      <source>Estimates and errors</source>
      <translation>Estimativas e erros</translation>
    </message>
    <message>
      <source>Confusion matrix</source>
      <translation>Matriz de confusão</translation>
    </message>
    <message>
      <source>Errors and confidence</source>
      <translation>Erros e confiança</translation>
    </message>
    <message>
      <source>Number of neighbours</source>
      <translation>Número de vizinhos</translation>
    </message>
    <message>
      <source>Each score by the number of neighbours. A thin level line is the default, with all samples, and the dashed line is the ideal value.</source>
      <translation>Cada métrica por número de vizinhos. A linha horizontal fina é o padrão, com todas as amostras, e a tracejada é o valor ideal.</translation>
    </message>
    <message>
      <source>The default, with MAX_POINTS empty, is recommended unless a number beats its first score by 2%. Then it is the smallest number within 0.5% of the best.</source>
      <translation>O padrão, com MAX_POINTS vazio, é recomendado, a menos que algum número supere a sua primeira métrica em 2%. Nesse caso, recomenda-se o menor número a até 0,5% do melhor.</translation>
    </message>
    <message>
      <source>Hold-out layer</source>
      <translation>Amostras de teste</translation>
    </message>
    <message>
      <source>Second model</source>
      <translation>Segundo modelo</translation>
    </message>
    <message>
      <source>all</source>
      <translation>todos</translation>
    </message>
    <message>
      <source>Overall proportions</source>
      <translation>Proporções globais</translation>
    </message>
    <message>
      <source>Overall mean</source>
      <translation>Média global</translation>
    </message>
    <message>
      <source>A value that equals an end of its interval, as zeros often do, counts as inside in the plain coverage and the accuracy plot. With ties shared it counts only in part, and that is what the verdict judges.</source>
      <translation>Um valor igual a um extremo do seu intervalo, como é comum com zeros, conta como dentro na cobertura simples e no gráfico de acurácia. Com os empates repartidos, conta só em parte, e é isso que o parecer avalia.</translation>
    </message>
    <message>
      <source>Estimated</source>
      <translation>Estimado</translation>
    </message>
    <message>
      <source>Observed</source>
      <translation>Observado</translation>
    </message>
    <message>
      <source>Regression</source>
      <translation>Regressão</translation>
    </message>
    <message>
      <source>Stated probability of the interval (%)</source>
      <translation>Probabilidade nominal do intervalo (%)</translation>
    </message>
    <message>
      <source>Observed values inside (%)</source>
      <translation>Valores observados dentro (%)</translation>
    </message>
    <message>
      <source>Observed ↓, predicted →</source>
      <translation>Observada ↓, estimada →</translation>
    </message>
    <message>
      <source>Right when predicted</source>
      <translation>Acerto quando estimada</translation>
    </message>
    <message>
      <source>Classes that were never predicted have no column.</source>
      <translation>As classes que nunca foram estimadas não têm coluna.</translation>
    </message>
    <message>
      <source>Stated probability of the class (%)</source>
      <translation>Probabilidade nominal da classe (%)</translation>
    </message>
    <message>
      <source>Sites right (%)</source>
      <translation>Acertos (%)</translation>
    </message>
    <message>
      <source>First model</source>
      <translation>Primeiro modelo</translation>
    </message>
    <message>
      <source>Error</source>
      <translation>Erro</translation>
    </message>
    <message>
      <source>Sites</source>
      <translation>Locais</translation>
    </message>
    <message>
      <source>Total</source>
      <translation>Total</translation>
    </message>
    <message>
      <source>Found</source>
      <translation>Identificadas</translation>
    </message>
    <message>
      <source>East</source>
      <translation>Leste</translation>
    </message>
    <message>
      <source>North</source>
      <translation>Norte</translation>
    </message>
    <message>
      <source>Default</source>
      <translation>Padrão</translation>
    </message>
    <message>
      <source>low</source>
      <translation>baixo</translation>
    </message>
    <message>
      <source>IndiKrig · {count} sample places · {lags} lags of {size}</source>
      <translation>IndiKrig · {count} locais amostrados · {lags} lags de {size}</translation>
    </message>
    <message>
      <source>Over the distances measured, {share:.0%} of the variation is nugget: noise, or detail finer than the sampling.</source>
      <translation>Nas distâncias medidas, {share:.0%} da variação é efeito pepita: ruído, ou detalhe mais fino que a amostragem.</translation>
    </message>
    <message>
      <source>Half the mean squared difference between samples, by their distance apart. Larger dots hold more pairs. The dashed level is the variance.</source>
      <translation>Metade da diferença quadrática média entre amostras, conforme a distância entre elas. Pontos maiores têm mais pares. A linha tracejada é a variância.</translation>
    </message>
    <message>
      <source>The variogram in each direction, clockwise from north. It rises slowest where the pattern is longest.</source>
      <translation>O semivariograma em cada direção, no sentido horário a partir do norte. Ele sobe mais devagar na direção de maior continuidade.</translation>
    </message>
    <message>
      <source>The semivariance for each separation. Round contours mean isotropy; a dark band lies along the direction of greatest continuity.</source>
      <translation>A semivariância para cada separação. Isolinhas circulares indicam isotropia; uma faixa escura segue a direção de maior continuidade.</translation>
    </message>
    <message>
      <source>Variogram of {field}</source>
      <translation>Semivariograma de {field}</translation>
    </message>
    <message>
      <source>Deviance above the best</source>
      <translation>Deviance acima da melhor</translation>
    </message>
    <message>
      <source>Lower is better in all three columns, and the first sets the rank. The deviance measures how unlikely the samples are under a model, with a small handicap on smoother shapes and a second structure; a difference under 2 means little. It looks mostly at short distances, as kriging does, so the best model need not pass closest to the far points.</source>
      <translation>Nas três colunas, quanto menor, melhor, e a primeira define a ordem. A deviance mede quão improváveis são as amostras sob um modelo, com uma pequena penalidade para formas mais suaves e para uma segunda estrutura; uma diferença menor que 2 pouco significa. Ela considera sobretudo as distâncias curtas, como a krigagem, por isso o melhor modelo nem sempre passa mais perto dos pontos distantes.</translation>
    </message>
    <message>
      <source>Weighted misfit</source>
      <translation>Erro de ajuste ponderado</translation>
    </message>
    <message>
      <source>Lower is better in all three columns, and the first sets the rank.</source>
      <translation>Nas três colunas, quanto menor, melhor, e a primeira define a ordem.</translation>
    </message>
    <message>
      <source>Gap to the points</source>
      <translation>Afastamento dos pontos</translation>
    </message>
    <message>
      <source>Leave-one-out RMSE</source>
      <translation>RMSE da validação cruzada</translation>
    </message>
    <message>
      <source>Candidates</source>
      <translation>Candidatos</translation>
    </message>
    <message>
      <source>The spatial dependence is weak: a map will show little beyond the overall level.</source>
      <translation>A dependência espacial é fraca: um mapa mostrará pouco além do nível geral.</translation>
    </message>
    <message>
      <source>Samples are related up to about {range}, and {share:.0%} of the variation is nugget: noise, or detail finer than the sampling.</source>
      <translation>Há dependência espacial até cerca de {range}, e {share:.0%} da variação é efeito pepita: ruído, ou detalhe mais fino que a amostragem.</translation>
    </message>
    <message>
      <source>Share of nugget</source>
      <translation>Fração de efeito pepita</translation>
    </message>
    <message>
      <source>Minor / major</source>
      <translation>Menor / maior</translation>
    </message>
    <message>
      <source>Azimuth</source>
      <translation>Azimute</translation>
    </message>
    <message>
      <source>To use or adjust the model, copy this text into “Variogram as text” (VARIOGRAM) of any IndiKrig tool.</source>
      <translation>Para usar ou alterar o modelo, copie este texto para “Semivariograma em texto” (VARIOGRAM) de qualquer ferramenta do IndiKrig.</translation>
    </message>
    <message>
      <source>Azimuth {azimuth:g}°</source>
      <translation>Azimute {azimuth:g}°</translation>
    </message>
    <message>
      <source>Fitted model</source>
      <translation>Modelo ajustado</translation>
    </message>
    <message>
      <source>Typed model</source>
      <translation>Modelo digitado</translation>
    </message>
    <message>
      <source>Variogram map and samples</source>
      <translation>Mapa de semivariograma e amostras</translation>
    </message>
    <message>
      <source>Wider lags would hold more pairs each.</source>
      <translation>Lags mais largos conteriam mais pares cada um.</translation>
    </message>
    <message>
      <source>The spatial dependence is moderate: kriging will show the broad pattern, and smooth over much local detail.</source>
      <translation>A dependência espacial é moderada: a krigagem mostrará o padrão geral e suavizará muitos detalhes locais.</translation>
    </message>
    <message>
      <source>The spatial dependence is strong: near samples are much alike, and kriging should map them well.</source>
      <translation>A dependência espacial é forte: amostras próximas são muito parecidas, e a krigagem deve mapeá-las bem.</translation>
    </message>
    <message>
      <source>The variogram keeps rising. Kriging needs no sill, and Cross-validate tests whether a trend helps.</source>
      <translation>O semivariograma continua subindo. A krigagem não precisa de patamar, e a Validação cruzada testa se uma tendência ajuda.</translation>
    </message>
    <message>
      <source>This is the typed model. Its leave-one-out RMSE is {typed}, and that of the fitted one {fitted}.</source>
      <translation>Este é o modelo digitado. O seu RMSE na validação cruzada é {typed}, e o do ajustado é {fitted}.</translation>
    </message>
    <message>
      <source>Where the sill lies far beyond the last lag, the share is of the semivariance at that lag.</source>
      <translation>Onde o patamar fica muito além do último lag, a fração é da semivariância nesse lag.</translation>
    </message>
    <message>
      <source>Typed, these models give the indicator approach. The model file also serves the automatic one.</source>
      <translation>Digitados, estes modelos dão a abordagem por indicação. O arquivo de modelo serve também à automática.</translation>
    </message>
    <message>
      <source>It is the mean over all the indicators.</source>
      <translation>É a média de todos os indicadores.</translation>
    </message>
    <message>
      <source>typed</source>
      <translation>digitado</translation>
    </message>
    <message>
      <source>Highs and lows repeat about every {period}.</source>
      <translation>Máximos e mínimos se repetem a cada {period}, aproximadamente.</translation>
    </message>
    <message>
      <source>The pattern is {times:.1f} times as long towards azimuth {azimuth:.0f}° as across it.</source>
      <translation>A continuidade é {times:.1f} vezes maior no azimute {azimuth:.0f}° do que na direção transversal.</translation>
    </message>
    <message>
      <source>One structure reaches about {range}.</source>
      <translation>Uma das estruturas alcança cerca de {range}.</translation>
    </message>
    <message>
      <source>{method} helps little or not at all: its {score} is {own}, against {other} for ignoring where the samples lie. Read the map with caution.</source>
      <translation>A {method} ajuda pouco ou nada: seu {score} é {own}, contra {other} quando se ignora a posição das amostras. Leia o mapa com cautela.</translation>
    </message>
    <message>
      <source>Its {score} is {gain:.0%} above the {other} of inverse distance weighting, so another model may do better.</source>
      <translation>Seu {score} é {gain:.0%} maior que o valor {other} do inverso da distância; outro modelo pode se sair melhor.</translation>
    </message>
    <message>
      <source>Its accuracy is {share:.0%} of the sites; always naming the commonest class gets {plain:.0%}.</source>
      <translation>A acurácia é de {share:.0%} dos locais; indicar sempre a classe mais comum acerta {plain:.0%}.</translation>
    </message>
    <message>
      <source>there are too few samples to tell whether that is right</source>
      <translation>há poucas amostras para saber se isso está certo</translation>
    </message>
    <message>
      <source>On average it gives the mapped class a probability of {stated:.0%}: {verdict}.</source>
      <translation>Em média, atribui à classe mapeada uma probabilidade de {stated:.0%}: {verdict}.</translation>
    </message>
    <message>
      <source>The {stated:.0%} intervals hold {found:.0%} of the observed values: {verdict}.</source>
      <translation>Os intervalos de {stated:.0%} contêm {found:.0%} dos valores observados: {verdict}.</translation>
    </message>
    <message>
      <source>Recommended: set MAX_POINTS to {count}.</source>
      <translation>Recomendação: defina MAX_POINTS como {count}.</translation>
    </message>
    <message>
      <source>The first model scores better: with all samples its {score} is {own}, against {other}.</source>
      <translation>O primeiro modelo se sai melhor: com todas as amostras, seu {score} é {own}, contra {other}.</translation>
    </message>
    <message>
      <source>Read this map with caution: it predicts left-out samples hardly better than ignoring where they lie.</source>
      <translation>Leia este mapa com cautela: ele estima as amostras deixadas de fora pouco melhor do que um método que ignora a posição delas.</translation>
    </message>
    <message>
      <source>Where there is no sample it is off by {own} on average, against {other} for one value everywhere.</source>
      <translation>Onde não há amostra, o erro é de {own} em média, contra {other} ao usar um só valor para toda a área.</translation>
    </message>
    <message>
      <source>Root mean squared error (RMSE)</source>
      <translation>Raiz do erro quadrático médio (RMSE)</translation>
    </message>
    <message>
      <source>Mean error</source>
      <translation>Erro médio</translation>
    </message>
    <message>
      <source>Mean squared error</source>
      <translation>Erro quadrático médio</translation>
    </message>
    <message>
      <source>Mean squared reduced error</source>
      <translation>Erro quadrático médio reduzido</translation>
    </message>
    <message>
      <source>Intercept</source>
      <translation>Intercepto</translation>
    </message>
    <message>
      <source>Slope</source>
      <translation>Inclinação</translation>
    </message>
    <message>
      <source>Mean of the reduced error</source>
      <translation>Média do erro reduzido</translation>
    </message>
    <message>
      <source>Variance of the reduced error</source>
      <translation>Variância do erro reduzido</translation>
    </message>
    <message>
      <source>Error of the distribution (CRPS)</source>
      <translation>Erro da distribuição (CRPS)</translation>
    </message>
    <message>
      <source>Coverage of 50% intervals</source>
      <translation>Cobertura dos intervalos de 50%</translation>
    </message>
    <message>
      <source>Coverage of 50% intervals, with ties shared</source>
      <translation>Cobertura dos intervalos de 50%, com empates repartidos</translation>
    </message>
    <message>
      <source>Coverage of 90% intervals, with ties shared</source>
      <translation>Cobertura dos intervalos de 90%, com empates repartidos</translation>
    </message>
    <message>
      <source>Accuracy</source>
      <translation>Acurácia</translation>
    </message>
    <message>
      <source>Mean stated probability of the mapped class</source>
      <translation>Probabilidade média atribuída à classe mapeada</translation>
    </message>
    <message>
      <source>Kappa</source>
      <translation>Kappa</translation>
    </message>
    <message>
      <source>Brier score</source>
      <translation>Escore de Brier</translation>
    </message>
    <message>
      <source>{method} helps: its {score} is {own}, which is {gain:.0%} below the {other} of ignoring where the samples lie.</source>
      <translation>A {method} ajuda: seu {score} é {own}, {gain:.0%} menor que o valor {other} obtido ao ignorar a posição das amostras.</translation>
    </message>
    <message>
      <source>For a difference of this size, there are too few samples to tell whether {method} helps: its {score} is {own}, against {other} for ignoring where the samples lie.</source>
      <translation>Para uma diferença deste tamanho, há poucas amostras para saber se a {method} ajuda: seu {score} é {own}, contra {other} quando se ignora a posição das amostras.</translation>
    </message>
    <message>
      <source>It ties with inverse distance weighting, whose {score} is {other}.</source>
      <translation>Empata com o inverso da distância, cujo {score} é {other}.</translation>
    </message>
    <message>
      <source>Inverse distance weighting has a {score} of {other}. The difference could be chance.</source>
      <translation>O inverso da distância tem {score} de {other}. A diferença pode ser obra do acaso.</translation>
    </message>
    <message>
      <source>Its {score} is {gain:.0%} below the {other} of inverse distance weighting.</source>
      <translation>Seu {score} é {gain:.0%} menor que o valor {other} do inverso da distância.</translation>
    </message>
    <message>
      <source>The mean absolute error is {error}.</source>
      <translation>O erro absoluto médio é {error}.</translation>
    </message>
    <message>
      <source>no samples lie close enough together to tell whether this also holds close to one</source>
      <translation>não há amostras próximas o bastante para dizer se isso também vale perto de uma delas</translation>
    </message>
    <message>
      <source>The 90% intervals hold {wide:.0%} of the observed values, but the 50% ones hold only {found:.0%}: the error bars have the wrong shape.</source>
      <translation>Os intervalos de 90% contêm {wide:.0%} dos valores observados, mas os de 50% contêm só {found:.0%}: as margens de erro têm a forma errada.</translation>
    </message>
    <message>
      <source>The 90% intervals hold {wide:.0%} of the observed values, but the 50% ones hold {found:.0%}: the error bars have the wrong shape, as is usual where a few errors are far larger than the rest.</source>
      <translation>Os intervalos de 90% contêm {wide:.0%} dos valores observados, mas os de 50% contêm {found:.0%}: as margens de erro têm a forma errada, como é comum quando alguns erros são muito maiores que os demais.</translation>
    </message>
    <message>
      <source>With ties shared, the {stated:.0%} intervals hold {found:.0%} of the observed values: {verdict}.</source>
      <translation>Com os empates repartidos, os intervalos de {stated:.0%} contêm {found:.0%} dos valores observados: {verdict}.</translation>
    </message>
    <message>
      <source>Recommended: leave MAX_POINTS empty. No number of neighbours does clearly better.</source>
      <translation>Recomendação: deixe MAX_POINTS vazio. Nenhum número de vizinhos é claramente melhor.</translation>
    </message>
    <message>
      <source>The two models tie: with all samples their {score} is {own} and {other}.</source>
      <translation>Os dois modelos empatam: com todas as amostras, o {score} deles é {own} e {other}.</translation>
    </message>
    <message>
      <source>The second model scores better: with all samples its {score} is {other}, against {own}.</source>
      <translation>O segundo modelo se sai melhor: com todas as amostras, seu {score} é {other}, contra {own}.</translation>
    </message>
    <message>
      <source>Hardly any samples lie closer together than {distance}, so they cannot show the nugget, and error bars near a sample cannot be checked. Five close pairs would settle it: Plan samples offers them in a plan of 20 or more.</source>
      <translation>Quase não há amostras a menos de {distance} umas das outras, então elas não mostram o efeito pepita, e as margens de erro perto de uma amostra não podem ser conferidas. Cinco pares próximos resolveriam: Planejar amostragem os oferece em um plano de 20 ou mais.</translation>
    </message>
    <message>
      <source>Too few samples to check its error bars</source>
      <translation>Poucas amostras para conferir as margens de erro</translation>
    </message>
    <message>
      <source>Use this map with caution: {count} samples are too few to check its error bars.</source>
      <translation>Use este mapa com cautela: {count} amostras são poucas para verificar suas margens de erro.</translation>
    </message>
    <message>
      <source>Read with caution</source>
      <translation>Leia com cautela</translation>
    </message>
    <message>
      <source>Not clearly better than the mean</source>
      <translation>Não é claramente melhor que a média</translation>
    </message>
    <message>
      <source>Useful, but surer than it should be</source>
      <translation>Útil, mas confiante demais</translation>
    </message>
    <message>
      <source>Useful near the samples</source>
      <translation>Útil perto das amostras</translation>
    </message>
    <message>
      <source>Useful</source>
      <translation>Útil</translation>
    </message>
    <message>
      <source>This map is a useful guide: it predicts left-out samples clearly better than ignoring where they lie.</source>
      <translation>Este mapa é útil: estima as amostras deixadas de fora bem melhor do que um método que ignora a posição delas.</translation>
    </message>
    <message>
      <source>Treat this map as a sketch: it is not clearly better than ignoring where the samples lie, for the difference could be chance. More samples would tell.</source>
      <translation>Trate este mapa como um esboço: ele não é claramente melhor do que ignorar a posição das amostras, pois a diferença pode ser obra do acaso. Mais amostras tirariam a dúvida.</translation>
    </message>
    <message>
      <source>Read this map with caution: it predicts left-out samples no better than ignoring where they lie.</source>
      <translation>Leia este mapa com cautela: ele não estima as amostras deixadas de fora melhor do que um método que ignora a posição delas.</translation>
    </message>
    <message>
      <source>It names the right class for {share:.0%} of them; always naming the commonest gets {plain:.0%}.</source>
      <translation>Ele acerta a classe de {share:.0%} delas; indicar sempre a mais comum acerta {plain:.0%}.</translation>
    </message>
    <message>
      <source>Where there is no sample it is typically off by a factor of {own}, against {other} for one value everywhere.</source>
      <translation>Onde não há amostra, ele costuma errar por um fator de {own}, contra {other} ao usar um só valor para toda a área.</translation>
    </message>
    <message>
      <source>It was {stated:.0%} sure of them on average.</source>
      <translation>Em média, atribuiu {stated:.0%} de probabilidade à classe mapeada.</translation>
    </message>
    <message>
      <source>Error bars that should hold 90% of the values held {held:.0%}.</source>
      <translation>As margens de erro, que deveriam conter 90% dos valores, contiveram {held:.0%}.</translation>
    </message>
    <message>
      <source>This is the automatic fit.</source>
      <translation>Este é o ajuste automático.</translation>
    </message>
    <message>
      <source>Your model predicts about as well as the automatic one.</source>
      <translation>Seu modelo estima quase tão bem quanto o automático.</translation>
    </message>
    <message>
      <source>{count} [site|sites] had too few neighbours to be predicted, and [is|are] left out of the scores.</source>
      <translation>{count} [local tinha|locais tinham] poucos vizinhos para [ser estimado e fica|serem estimados e ficam] fora das métricas.</translation>
    </message>
    <message>
      <source>the error bars are honest</source>
      <translation>as margens de erro se confirmam</translation>
    </message>
    <message>
      <source>the error bars are too narrow</source>
      <translation>as margens de erro são estreitas demais</translation>
    </message>
    <message>
      <source>the error bars are wider than they need be</source>
      <translation>as margens de erro são mais largas que o necessário</translation>
    </message>
    <message>
      <source>Not tested</source>
      <translation>Não testado</translation>
    </message>
    <message>
      <source>Much of the map lies farther from the samples than any test could reach, and is less sure.</source>
      <translation>Boa parte do mapa fica mais longe das amostras do que qualquer teste alcança, e é mais incerta.</translation>
    </message>
    <message>
      <source>It is surer than it should be.</source>
      <translation>Ele subestima a própria incerteza.</translation>
    </message>
    <message>
      <source>Your model predicts better than the automatic one: its errors are {gain:.0%} smaller.</source>
      <translation>Seu modelo estima melhor que o automático: os erros são {gain:.0%} menores.</translation>
    </message>
    <message>
      <source>Your model predicts worse than the automatic one: its errors are {loss:.0%} larger.</source>
      <translation>Seu modelo estima pior que o automático: os erros são {loss:.0%} maiores.</translation>
    </message>
    <message>
      <source>Its error bars are too narrow.</source>
      <translation>Suas margens de erro são estreitas demais.</translation>
    </message>
    <message>
      <source>Its error bars are too wide.</source>
      <translation>Suas margens de erro são largas demais.</translation>
    </message>
    <message>
      <source>the probabilities are honest</source>
      <translation>as probabilidades se confirmam</translation>
    </message>
    <message>
      <source>the probabilities are too sure</source>
      <translation>as probabilidades são otimistas demais</translation>
    </message>
    <message>
      <source>the probabilities are too modest</source>
      <translation>as probabilidades são cautelosas demais</translation>
    </message>
    <message>
      <source>{field}, layer by layer. The dots are the holes in each.</source>
      <translation>{field}, camada por camada. Os pontos são os furos em cada uma.</translation>
    </message>
    <message>
      <source>At {density} t/m³, the mapped ground holds these tonnes. {tonnes}.</source>
      <translation>A {density} t/m³, o terreno mapeado tem estas toneladas. {tonnes}.</translation>
    </message>
    <message>
      <source>The layers</source>
      <translation>As camadas</translation>
    </message>
    <message>
      <source>Sections</source>
      <translation>Seções</translation>
    </message>
    <message>
      <source>Mean of the map</source>
      <translation>Média do mapa</translation>
    </message>
    <message>
      <source>The holes from above. Each section is named at its left end.</source>
      <translation>Os furos em planta. O nome de cada seção marca a sua ponta esquerda.</translation>
    </message>
    <message>
      <source>The mean profile.</source>
      <translation>O perfil médio.</translation>
    </message>
    <message>
      <source>Above {limit} (m³)</source>
      <translation>Acima de {limit} (m³)</translation>
    </message>
    <message>
      <source>probably none</source>
      <translation>provavelmente nada</translation>
    </message>
    <message>
      <source>The table counts the samples within the mapped area. The map also draws on the {count} outside it.</source>
      <translation>A tabela conta as amostras dentro da área mapeada. O mapa também usa as de fora, que são {count}.</translation>
    </message>
    <message>
      <source>In brackets is a 90% interval, from simulation.</source>
      <translation>Entre parênteses, o intervalo de 90%, obtido por simulação.</translation>
    </message>
    <message>
      <source>These are expected amounts, from the probabilities. The map shows the commonest class of each cell, and so draws a rare one smaller than it is.</source>
      <translation>São quantidades esperadas, calculadas pelas probabilidades. O mapa mostra a classe mais comum de cada célula, e por isso uma classe rara aparece menor do que é.</translation>
    </message>
    <message>
      <source>Where they crowd, only some are drawn.</source>
      <translation>Onde eles se aglomeram, só alguns são desenhados.</translation>
    </message>
    <message>
      <source>Legends list the classes drawn, from the top down as they usually lie in the holes.</source>
      <translation>As legendas listam as classes desenhadas, do topo para a base, na ordem em que costumam ocorrer nos furos.</translation>
    </message>
    <message>
      <source>IndiKrig · {count} [zone|zones] · {area} ha in all</source>
      <translation>IndiKrig · {count} [zona|zonas] · {area} ha no total</translation>
    </message>
    <message>
      <source>The fuzziness performance index (FPI) and the normalised classification entropy (NCE). The lower they are, the more distinct the zones.</source>
      <translation>O índice de desempenho fuzzy (FPI) e a entropia de classificação normalizada (NCE). Quanto menores, mais distintas são as zonas.</translation>
    </message>
    <message>
      <source>Zones of {names}</source>
      <translation>Zonas de {names}</translation>
    </message>
    <message>
      <source>{zone}, rate {rate}</source>
      <translation>{zone}, dose {rate}</translation>
    </message>
    <message>
      <source>In all, the rates times the hectares come to {total}.</source>
      <translation>No total, a soma de dose × área (ha) é {total}.</translation>
    </message>
    <message>
      <source>Zone</source>
      <translation>Zona</translation>
    </message>
    <message>
      <source>Label</source>
      <translation>Rótulo</translation>
    </message>
    <message>
      <source>Patches</source>
      <translation>Manchas</translation>
    </message>
    <message>
      <source>Mean and standard deviation in each zone</source>
      <translation>Média e desvio padrão em cada zona</translation>
    </message>
    <message>
      <source>The zones, each with the areas in the table.</source>
      <translation>As zonas, cujas áreas estão na tabela.</translation>
    </message>
    <message>
      <source>The zones are scattered over {count} patches. A machine may not follow them: set or raise MIN_AREA.</source>
      <translation>As zonas estão espalhadas em {count} manchas. Uma máquina pode não conseguir segui-las: defina ou aumente MIN_AREA.</translation>
    </message>
    <message>
      <source>One zone has {share:.1%} of the land, because extreme cells take the others. For one raster, clear ZONE_COUNT and type your own limits in BREAKS.</source>
      <translation>Uma zona tem {share:.1%} da área, porque células extremas ocupam as outras. Para um só raster, limpe ZONE_COUNT e digite seus próprios limites em BREAKS.</translation>
    </message>
    <message>
      <source>Raster</source>
      <translation>Raster</translation>
    </message>
    <message>
      <source>Variance between zones</source>
      <translation>Variância entre zonas</translation>
    </message>
    <message>
      <source>Index</source>
      <translation>Índice</translation>
    </message>
    <message>
      <source>No number of zones stands out, for the rasters change gradually. Choose as many as you can manage, in ZONE_COUNT.</source>
      <translation>Nenhum número de zonas se destaca, pois os rasters variam gradualmente. Escolha quantas consegue manejar, em ZONE_COUNT.</translation>
    </message>
    <message>
      <source>Cannot simulate {realizations} realisations of {cells} cells. The limits are {most} realisations, {most_cells} cells and {most_values} for their product. Use larger cells or fewer realisations.</source>
      <translation>Não é possível simular {realizations} realizações de {cells} células. Os limites são {most} realizações, {most_cells} células e {most_values} para o produto. Use células maiores ou menos realizações.</translation>
    </message>
    <message>
      <source>Simulation needs from 1 to {limit} neighbours in MAX_POINTS, and a seed of zero or more.</source>
      <translation>A simulação precisa de 1 a {limit} vizinhos em MAX_POINTS e de uma semente maior ou igual a zero.</translation>
    </message>
    <message>
      <source>{count} [sample shares|samples share] a cell with another. The cell shows the one nearest its centre; all of them condition the cells around.</source>
      <translation>{count} [amostra divide|amostras dividem] a célula com outra. A célula mostra a mais próxima do seu centro; todas condicionam as células ao redor.</translation>
    </message>
    <message>
      <source>{share:.0%} of the cells hold a sample, and have its value in every realisation. So the areas seem surer than they are. Use a smaller PIXEL_SIZE.</source>
      <translation>{share:.0%} das células contêm uma amostra e têm o valor dela em todas as realizações. Por isso as áreas parecem mais certas do que são. Use um PIXEL_SIZE menor.</translation>
    </message>
    <message>
      <source>Simulation needs variograms with a sill. Linear and power models have none.</source>
      <translation>A simulação exige semivariogramas com patamar. Os modelos linear e de potência não o têm.</translation>
    </message>
    <message>
      <source>The trend is 0 (none), 1 (linear) or 2 (quadratic).</source>
      <translation>A tendência é 0 (nenhuma), 1 (linear) ou 2 (quadrática).</translation>
    </message>
    <message>
      <source>Neighbour counts and the radius cannot be negative, and sectors are 0, 4 or 8.</source>
      <translation>Os números de vizinhos e o raio não podem ser negativos, e os setores são 0, 4 ou 8.</translation>
    </message>
    <message>
      <source>The minimum number of neighbours is above the maximum. Lower the one or raise the other.</source>
      <translation>O número mínimo de vizinhos é maior que o máximo. Diminua um ou aumente o outro.</translation>
    </message>
    <message>
      <source>A neighbourhood of {size} samples is past the limit of {limit}. Set MAX_POINTS to about 32: the map will hardly differ.</source>
      <translation>Uma vizinhança de {size} amostras passa do limite de {limit}. Defina MAX_POINTS em cerca de 32: o mapa quase não mudará.</translation>
    </message>
    <message>
      <source>Simple kriging needs a model with a sill. Use ordinary kriging with linear and power models.</source>
      <translation>A krigagem simples precisa de um modelo com patamar. Use a krigagem ordinária com os modelos linear e de potência.</translation>
    </message>
    <message>
      <source>A trend or covariates take the place of a known mean. Use ordinary kriging with them.</source>
      <translation>A tendência e as covariáveis substituem a média conhecida. Use a krigagem ordinária com elas.</translation>
    </message>
    <message>
      <source>{count} tested [sample lies|samples lie] over a limit. Each is scored by a value drawn above its limit from its own prediction. That is fair to the intervals, but makes the errors look somewhat smaller.</source>
      <translation>{count} [amostra testada está|amostras testadas estão] acima de um limite. Cada uma é avaliada por um valor sorteado acima do limite, a partir da sua própria distribuição estimada. Isso não distorce a avaliação dos intervalos, mas faz os erros parecerem um pouco menores.</translation>
    </message>
    <message>
      <source>{count} tested [sample is a non-detect|samples are non-detects]. Each is scored by a value drawn below its limit from its own prediction. That is fair to the intervals, but makes the errors look somewhat smaller.</source>
      <translation>{count} [amostra testada é um valor não detectado|amostras testadas são valores não detectados]. Cada uma é avaliada por um valor sorteado abaixo do limite, a partir da sua própria distribuição estimada. Isso não distorce a avaliação dos intervalos, mas faz os erros parecerem um pouco menores.</translation>
    </message>
    <message>
      <source>The hold-out samples share no class with the others. Check VALIDATION_FIELD.</source>
      <translation>As amostras de teste não têm nenhuma classe em comum com as demais. Verifique VALIDATION_FIELD.</translation>
    </message>
    <message>
      <source>These hold-out classes are not among the samples, and count as missed: {labels}.</source>
      <translation>Estas classes de teste não estão entre as amostras e contam como erros: {labels}.</translation>
    </message>
    <message>
      <source>No site could be predicted from the other samples: too few lie within the search radius, or too few remain for the trend. Raise RADIUS, lower MIN_POINTS or lower TREND.</source>
      <translation>Nenhum local pôde ser estimado a partir das outras amostras: há poucas dentro do raio de busca, ou restam poucas para a tendência. Aumente RADIUS, reduza MIN_POINTS ou reduza TREND.</translation>
    </message>
    <message>
      <source>COMPARE_POINTS takes whole numbers of neighbours, such as 4 8 16 32.</source>
      <translation>COMPARE_POINTS recebe números inteiros de vizinhos, como 4 8 16 32.</translation>
    </message>
    <message>
      <source>The values span orders of magnitude, and this map is off by a factor of ten or more at {count} [sample|samples]: one of {observed} is mapped as {mapped}. Do not read from it where a limit is passed. Map samples and Indicator kriging honour such samples.</source>
      <translation>Os valores abrangem ordens de grandeza, e este mapa erra por um fator de dez ou mais em {count} [amostra|amostras]: uma de {observed} é mapeada como {mapped}. Não o use para ver onde um limiar é ultrapassado. Mapear amostras e Krigagem por indicação respeitam essas amostras.</translation>
    </message>
    <message>
      <source>The map smooths its samples: their own cells differ from them by {mean} on average, and by up to {most}.</source>
      <translation>O mapa suaviza as amostras: nas células delas, a diferença é de {mean} em média, e chega a {most}.</translation>
    </message>
    <message>
      <source>The map smooths its samples: their own cells differ from them by up to a factor of {factor}.</source>
      <translation>O mapa suaviza as amostras: nas células delas, a diferença chega a um fator de {factor}.</translation>
    </message>
    <message>
      <source>Not validated. {problem}</source>
      <translation>Não validado. {problem}</translation>
    </message>
    <message>
      <source>These scores flatter the map, for the samples are clustered or leave gaps: a tested site lies about {sites} from the nearest sample, and a cell of the map about {cells}. Choose the scheme Like the map, or give the area that you will map, in MASK or FOOTPRINT.</source>
      <translation>Estas métricas são otimistas, pois as amostras estão agrupadas ou deixam vazios: um local testado fica a cerca de {sites} da amostra mais próxima, e uma célula do mapa, a cerca de {cells}. Escolha o esquema “Como o mapa” ou informe a área a mapear, em MASK ou FOOTPRINT.</translation>
    </message>
    <message>
      <source>These scores flatter the map: its cells lie about {cells} from a sample, and no sample can be held out farther than about {sites} from the rest.</source>
      <translation>Estas métricas são otimistas: as células do mapa ficam a cerca de {cells} de uma amostra, e nenhuma amostra pode ser testada a mais de cerca de {sites} das demais.</translation>
    </message>
    <message>
      <source>The number of folds must be from 2 to the number of samples, {count}.</source>
      <translation>O número de partições deve ir de 2 ao número de amostras, {count}.</translation>
    </message>
    <message>
      <source>Cokriging takes from 1 to {limit} variables in SECONDARY_FIELDS.</source>
      <translation>A cokrigagem aceita de 1 a {limit} variáveis em SECONDARY_FIELDS.</translation>
    </message>
    <message>
      <source>The model is not valid: in {structure}, the cross sill of {first} and {second} is {sill}, but their own sills of {one} and {other} allow at most {most} either way. Lower it, and give each structure the same shape and range in all models.</source>
      <translation>O modelo não é válido: em {structure}, o patamar cruzado de {first} e {second} é {sill}, mas os patamares diretos de {one} e {other} permitem no máximo {most}, em módulo. Reduza-o, e use em cada estrutura a mesma forma e o mesmo alcance em todos os modelos.</translation>
    </message>
    <message>
      <source>The model is not valid: in {structure}, the cross sills {sills} are each possible, but not together. Move them towards zero, or clear the model to have it fitted.</source>
      <translation>O modelo não é válido: em {structure}, os patamares cruzados {sills} são possíveis isoladamente, mas não em conjunto. Aproxime-os de zero, ou limpe o modelo para que seja ajustado.</translation>
    </message>
    <message>
      <source>Cokriging of these variables needs {count} models, separated by semicolons, and has {given}. Give them in this order: {pairs}.</source>
      <translation>A cokrigagem destas variáveis exige {count} modelos, separados por ponto e vírgula, e há {given}. Informe-os nesta ordem: {pairs}.</translation>
    </message>
    <message>
      <source>There are too many pairs to use them all. Lags from {distance} on use a seeded sample of them; shorter lags are exact.</source>
      <translation>Há pares demais para usar todos. Os lags a partir de {distance} usam uma amostra deles, com semente fixa; os mais curtos são exatos.</translation>
    </message>
    <message>
      <source>The lag size, lag count and bandwidth must be above zero, and the angle tolerance from 0 to 90.</source>
      <translation>O tamanho do lag, o número de lags e a largura de banda devem ser maiores que zero, e a tolerância angular deve ir de 0 a 90.</translation>
    </message>
    <message>
      <source>That makes {count} lags, and the limit is {limit}. Use fewer or wider lags.</source>
      <translation>Isso dá {count} lags, e o limite é {limit}. Use menos lags, ou lags mais largos.</translation>
    </message>
    <message>
      <source>its entry "{name}" is missing or wrong</source>
      <translation>a entrada "{name}" está ausente ou errada</translation>
    </message>
    <message>
      <source>This is not a usable variogram model file: {reason}. Make one with Fit variogram.</source>
      <translation>Este não é um arquivo de modelo de semivariograma utilizável: {reason}. Crie um com Ajustar semivariograma.</translation>
    </message>
    <message>
      <source>The model file has no cross-variograms for {names}. Fit it again with these SECONDARY_FIELDS.</source>
      <translation>O arquivo de modelo não tem semivariogramas cruzados para {names}. Ajuste-o de novo com estes SECONDARY_FIELDS.</translation>
    </message>
    <message>
      <source>The model file has no model for the classes {labels}. Fit it to these samples.</source>
      <translation>O arquivo de modelo não tem modelo para as classes {labels}. Ajuste-o a estas amostras.</translation>
    </message>
    <message>
      <source>it is larger than {limit} bytes</source>
      <translation>ele tem mais de {limit} bytes</translation>
    </message>
    <message>
      <source>Cannot open the model file {path}. Check that it exists.</source>
      <translation>Não é possível abrir o arquivo de modelo {path}. Verifique se ele existe.</translation>
    </message>
    <message>
      <source>it is not valid JSON</source>
      <translation>ele não é um JSON válido</translation>
    </message>
    <message>
      <source>The sill or slope of {shape} must be a number of zero or more.</source>
      <translation>O patamar ou a inclinação de {shape} deve ser um número maior ou igual a zero.</translation>
    </message>
    <message>
      <source>The range of {shape} must be a number above zero.</source>
      <translation>O alcance de {shape} deve ser um número acima de zero.</translation>
    </message>
    <message>
      <source>The minor range of {shape} must be above zero and at most the major one. Give the longer range first, with its azimuth.</source>
      <translation>O alcance menor de {shape} deve ser maior que zero e não passar do alcance maior. Informe primeiro o alcance mais longo, com o seu azimute.</translation>
    </message>
    <message>
      <source>The azimuth must be a number of degrees clockwise from north.</source>
      <translation>O azimute deve ser um número de graus, no sentido horário a partir do norte.</translation>
    </message>
    <message>
      <source>The exponent of power must lie between 0 and 2, both excluded.</source>
      <translation>O expoente de power deve estar entre 0 e 2, ambos excluídos.</translation>
    </message>
    <message>
      <source>The smoothness nu of matern must lie between 0.05 and 20.</source>
      <translation>A suavidade nu de matern deve estar entre 0,05 e 20.</translation>
    </message>
    <message>
      <source>The nugget must be a number of zero or more.</source>
      <translation>O efeito pepita deve ser um número maior ou igual a zero.</translation>
    </message>
    <message>
      <source>A model can have a nugget and at most {limit} structures.</source>
      <translation>Um modelo pode ter um efeito pepita e no máximo {limit} estruturas.</translation>
    </message>
    <message>
      <source>The model is zero everywhere. Give a sill or a nugget above zero.</source>
      <translation>O modelo é zero em toda parte. Informe um patamar ou um efeito pepita acima de zero.</translation>
    </message>
    <message>
      <source>This model has a vertical range, and the samples have no depth. Use Map in depth.</source>
      <translation>Este modelo tem um alcance vertical, e as amostras não têm profundidade. Use Mapear em profundidade.</translation>
    </message>
    <message>
      <source>This model has a range in time, and the samples have no dates. Use Map through time.</source>
      <translation>Este modelo tem um alcance no tempo, e as amostras não têm datas. Use Mapear ao longo do tempo.</translation>
    </message>
    <message>
      <source>It takes {arguments}, with a point as the decimal mark.</source>
      <translation>Os argumentos são {arguments}, com ponto como separador decimal.</translation>
    </message>
    <message>
      <source>Cannot read the variogram at "{part}". {advice} Example: {example}</source>
      <translation>Não é possível ler o semivariograma em "{part}". {advice} Exemplo: {example}</translation>
    </message>
    <message>
      <source>Give from 1 to {limit} variogram models.</source>
      <translation>Informe de 1 a {limit} modelos de semivariograma.</translation>
    </message>
    <message>
      <source>There are {given} variogram [model|models] for {count} variables, cut-offs or classes. Give one model for each, separated by semicolons, or a single one for all.</source>
      <translation>Há {given} [modelo|modelos] de semivariograma para {count} variáveis, valores de corte ou classes. Informe um modelo para cada, separados por ponto e vírgula, ou um só para todos.</translation>
    </message>
    <message>
      <source>The known structures are: {names}.</source>
      <translation>As estruturas conhecidas são: {names}.</translation>
    </message>
    <message>
      <source>A plunge or a roll needs vertical=… beside it.</source>
      <translation>O caimento (plunge) e a rotação (roll) precisam de vertical=… na mesma estrutura.</translation>
    </message>
    <message>
      <source>An azimuth needs minor=… or ratio=… beside it.</source>
      <translation>O azimute precisa de minor=… ou ratio=… na mesma estrutura.</translation>
    </message>
    <message>
      <source>Write terms such as name(numbers), joined by +.</source>
      <translation>Escreva termos como nome(números), unidos por +.</translation>
    </message>
    <message>
      <source>Automatic fit</source>
      <translation>Ajuste automático</translation>
    </message>
    <message>
      <source>Your model</source>
      <translation>Seu modelo</translation>
    </message>
    <message>
      <source>Cannot write {path}: {reason}. Choose another name or folder.</source>
      <translation>Não é possível gravar {path}: {reason}. Escolha outro nome ou outra pasta.</translation>
    </message>
    <message>
      <source>{path} is the layer {layer}. Choose another name.</source>
      <translation>{path} é a camada {layer}. Escolha outro nome.</translation>
    </message>
    <message>
      <source>Load a file of the recipes…</source>
      <translation>Carregar um arquivo das receitas…</translation>
    </message>
    <message>
      <source>Print layout of the map</source>
      <translation>Layout de impressão do mapa</translation>
    </message>
    <message>
      <source>Variogram window</source>
      <translation>Janela do semivariograma</translation>
    </message>
    <message>
      <source>Load the example data</source>
      <translation>Carregar os dados de exemplo</translation>
    </message>
    <message>
      <source>Tutorial</source>
      <translation>Tutorial</translation>
    </message>
    <message>
      <source>Recipes</source>
      <translation>Receitas</translation>
    </message>
    <message>
      <source>There is no map to print. Make one with Map samples, and tick its layer.</source>
      <translation>Não há mapa para imprimir. Faça um com Mapear amostras e marque sua camada.</translation>
    </message>
    <message>
      <source>Cut-off or class</source>
      <translation>Valor de corte ou classe</translation>
    </message>
    <message>
      <source>More options</source>
      <translation>Mais opções</translation>
    </message>
    <message>
      <source>RSS</source>
      <translation>SQR</translation>
    </message>
    <message>
      <source>Mean z</source>
      <translation>Média de z</translation>
    </message>
    <message>
      <source>Variance z</source>
      <translation>Var. de z</translation>
    </message>
    <message>
      <source>Residual sum of squares of the points shown</source>
      <translation>Soma de quadrados dos resíduos dos pontos mostrados</translation>
    </message>
    <message>
      <source>R² of the points shown</source>
      <translation>R² dos pontos mostrados</translation>
    </message>
    <message>
      <source>Leaving one sample out: {score}</source>
      <translation>Validação cruzada (autovalidação): {score}</translation>
    </message>
    <message>
      <source>A linear or power term rises by the partial sill over the range.</source>
      <translation>Um termo linear ou de potência sobe o valor da contribuição ao longo do alcance.</translation>
    </message>
    <message>
      <source>Anisotropy: the minor range as a share of the major one, and the direction of the major one.</source>
      <translation>Anisotropia: a razão entre o menor e o maior alcance, e a direção do maior.</translation>
    </message>
    <message>
      <source>That of the Matérn shape, or the exponent of the power.</source>
      <translation>A suavidade do modelo de Matérn, ou o expoente do modelo de potência.</translation>
    </message>
    <message>
      <source>Structures</source>
      <translation>Estruturas</translation>
    </message>
    <message>
      <source>Partial sill</source>
      <translation>Contribuição</translation>
    </message>
    <message>
      <source>Smoothness</source>
      <translation>Suavidade</translation>
    </message>
    <message>
      <source>Experimental points</source>
      <translation>Pontos experimentais</translation>
    </message>
    <message>
      <source>Only one direction</source>
      <translation>Somente uma direção</translation>
    </message>
    <message>
      <source>The layer has changed. Read it again</source>
      <translation>A camada mudou. Ler de novo</translation>
    </message>
    <message>
      <source>Fit again</source>
      <translation>Reajustar</translation>
    </message>
    <message>
      <source>Fits as many structures as you set, of the last one's shape, with an anisotropy if you gave one.</source>
      <translation>Ajusta o número de estruturas escolhido, com a forma da última, e com anisotropia se você a definiu.</translation>
    </message>
    <message>
      <source>Back to automatic</source>
      <translation>Voltar ao automático</translation>
    </message>
    <message>
      <source>Open model…</source>
      <translation>Abrir modelo…</translation>
    </message>
    <message>
      <source>Save model…</source>
      <translation>Salvar modelo…</translation>
    </message>
    <message>
      <source>Help</source>
      <translation>Ajuda</translation>
    </message>
    <message>
      <source>Export</source>
      <translation>Exportar</translation>
    </message>
    <message>
      <source>Use the model in</source>
      <translation>Usar o modelo em</translation>
    </message>
    <message>
      <source>Drag the curve or its squares, move a slider, or type.</source>
      <translation>Arraste a curva ou os seus quadrados, mova um controle deslizante ou digite.</translation>
    </message>
    <message>
      <source>The layer was removed. You can still change the model and save it.</source>
      <translation>A camada foi removida. Ainda é possível alterar e salvar o modelo.</translation>
    </message>
    <message>
      <source>A fit uses the pairs of all directions, and not only those shown.</source>
      <translation>O ajuste usa os pares de todas as direções, e não só os mostrados.</translation>
    </message>
    <message>
      <source>Only the field's own model is shown and saved, without the cross-variograms.</source>
      <translation>Só o modelo do próprio atributo é mostrado e salvo, sem os semivariogramas cruzados.</translation>
    </message>
    <message>
      <source>Figure as SVG…</source>
      <translation>Figura em SVG…</translation>
    </message>
    <message>
      <source>Figure as PNG…</source>
      <translation>Figura em PNG…</translation>
    </message>
    <message>
      <source>Table as CSV…</source>
      <translation>Tabela em CSV…</translation>
    </message>
    <message>
      <source>Reading the samples and fitting…</source>
      <translation>Lendo as amostras e ajustando…</translation>
    </message>
    <message>
      <source>Choose a layer and a field.</source>
      <translation>Escolha uma camada e um atributo.</translation>
    </message>
    <message>
      <source>No pairs of samples fall in these lags. Widen them.</source>
      <translation>Nenhum par de amostras cai nestes lags. Alargue-os.</translation>
    </message>
    <message>
      <source>Choose a layer and a field, and then open the model.</source>
      <translation>Escolha uma camada e um atributo, e depois abra o modelo.</translation>
    </message>
    <message>
      <source>Saved as {path}</source>
      <translation>Salvo em {path}</translation>
    </message>
  </context>
</TS>