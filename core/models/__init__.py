"""From a `Spec` of choices, through its components, to what is `Fitted` and answers at any site."""
