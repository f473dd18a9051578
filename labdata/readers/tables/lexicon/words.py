"""Words that stand beside a column's name, or in a table's margin."""

from labdata.readers.tables.columns import folded


def _set(words: str) -> frozenset[str]:
    return frozenset(map(folded, words.split()))


LINKING = _set(
    "of the in at for to de del la el los las en da do das dos di della dello du des le les der beim bei"
    " zum zur am im von na"
)
# They leave the meaning of a quantity as it is.
NEUTRAL = LINKING | _set(
    "concrete mortar hormigon concreto beton betons betonu calcestruzzo betao argamassa uhpc uhpfrc sfrc"
    " frc rc beam beams viga vigas balken poutre trave slab losa section seccion cross specimen specimens"
    " sample probeta probe member test tested tests exp expt experimental experiment measured actual"
    " observed obs reported medida medido ensayo ensaio versuch zeitpunkt gemessen mesure mesuree misurata"
    " prufung mean average avg media medio promedio mittel mittelwert mittlere moyenne value values valor"
    " wert content amount quantity contenido consumo teor gehalt component input output eq eqv equivalent"
    " longitudinal longi longit long main conc obtained obtenida obtenido obtida"
)
# The column is worked out, or describes other values: it is no measurement of what it names.
NOT_MEASURED = _set(
    "pred predicted prediction calc calculated cal computed calculado calculada berechnet rechnerisch theo"
    " theor theoretical teorica teorico analytical ana model modelo code aci ec csa jsce aashto fib mc fem fe"
    " fea ann ml numerical simulated estimated design nominal normalized normalised norm relative error"
    " std stdev sd deviation dev cov cv variance variation log ln sqrt loss gain increase change difference"
    " required specified allowable limit"
)
# Each word, without a last s, stands for the first of its line.
SYNONYMS = {
    word: words.split()[0]
    for words in (
        "bar steel rebar reinf reinforc reinforcing reinforcement",
        "stirrup tran transv transverse hoop tie link",
        "fibre fiber",
        "diameter dia diam",
        "yield yielding",
        "stres stresse",
        "elastic elasticity",
        "cylinder cyl cylindrical",
        "maximum max",
        "compressive comp compr compression",
        "aggregate agg aggr",
        "effective eff",
        "volume vol",
        "splitting split",
    )
    for word in words.split()
}
# It may be a value that was aimed at.
AIMED_AT = _set("target objetivo soll ziel cible")
# Over a group of columns, these name another part than the member or its tension bars.
OTHER_PARTS = _set(
    "stirrup stirrups transverse web hoop hoops ties links compression comp top flange fibre fibres fiber"
    " fibers estribos cercos bugel fibras fasern column columns opening openings plate plates jacket sheet"
    " strip strengthening tube prestressing tendon tendons aggregate aggregates"
)
SUMMARIES = _set(
    "total totals totales totale gesamt sum suma summe somme somma soma subtotal razem mean means meanvalue"
    " meanvalues average averages avg media medias promedio valormedio mittel mittelwert mittelwerte moyenne"
    " srednia gemiddelde median mediana stdev stddev standarddeviation desviacion desviaciontipica"
    " desviacionestandar standardabweichung ecarttype desviopadrao deviazionestandard odchylenie variance"
    " coefficientofvariation coeficientedevariacion variationskoeffizient minimum maximum minimo maximo"
    " 平均 平均值 平均値 合计 合計 最大值 最小值 标准差 среднее итого ortalama"
)
# These may as well be a specimen's code.
SHORT_SUMMARIES = _set("sd std cv cov min max mw stabw var ave range count")
# Headings of what is written once for a whole series.
OF_A_SERIES = _set(
    "year ano jahr annee anno rok author authors autor autores reference references ref source paper title"
    " doi country journal series serie study researcher researchers"
)
DITTO = frozenset({'"', "''", "〃", "„", "”", "ditto", "idem", "ídem", "dito", "同上"})
CUSTOMARY_AGES = (1, 2, 3, 4, 5, 7, 14, 21, 28, 56, 60, 63, 90, 91, 120, 180, 270, 360, 365)
