"""The words that name columns, in English, French, Spanish and Portuguese, folded to plain lower case."""

from geodata.reading.words import split_header, vocabulary

LONGITUDE = vocabulary("lon long lng longi longit longitu longitud longitude")
LATITUDE = vocabulary("lat lati latit latitu latitud latitude")
EASTING = vocabulary("x easting eastings east este est leste xcoord xcoor coordx utmx xutm utme pointx")
NORTHING = vocabulary("y northing northings north norte nord ycoord ycoor coordy utmy yutm utmn pointy")
POSITION = vocabulary(
    "wkt geometry geom geometrie geometria shape geopoint geotrace gps location localisation localizacion localizacao "
    "ubicacion position posicion posicao coordinates coordinate coords coord coordonnees coordenadas latlon latlng "
    "latlong lonlat lnglat longlat point utm"
)
# Beside "lat" or "x", these say nothing about whose position it is.
COORDINATE_FILLERS = POSITION | vocabulary(
    "dd dms deg degree degrees degres grados graus dec decimal decimaux decimales wgs 84 m km geo of de du the "
    "coordonnee coordenada centroid"
)
ZONE = vocabulary("utmzone zoneutm zonautm fuseau huso fuso zone zona")

ID = vocabulary(
    "id ids uid uuid code codigo cod pcode identifier identifiant identificador ident ref key no num numero"
)
ROW_NUMBER = vocabulary("fid objectid gid ogc oid no num numero")
NAME = vocabulary("name names nam nom noms nombre nome libelle label title designation denominacion designacao")
DESCRIPTION = vocabulary("desc description descripcion descricao")
THINGS = {
    "villages": vocabulary(
        "village villages vill settlement settlements hab habitation habitations locality localities localite "
        "localites localidad localidades localidade community communities communaute comunidad comunidade aldea "
        "aldeas aldeia aldeias pueblo pueblos poblado povoado povoacao hamlet hameau town place places lieu lugar site "
        "camp stop market"
    ),
    "facilities": vocabulary(
        "facility facilities fac hf clinic clinics clinique clinica hospital hospitals hopital etablissement "
        "etablissements structure structures fosa formation establecimiento establecimientos estabelecimento unidade "
        "unidades unidad centre centres center centro centros post poste puesto posto site sites depot stop market "
        "health organisationunit orgunit"
    ),
    "roads": vocabulary(
        "road roads route routes rue piste pistes via vias carretera carreteras camino caminos estrada estradas "
        "rodovia street streets track tracks highway highways way segment link edges"
    ),
}
ADMINISTRATIVE = vocabulary(
    "state district block region regiao province provincia county country pays pais departement departamento "
    "arrondissement commune comuna municipio distrito ward admin adm parent payam chiefdom zone area group iso "
    "countryiso postal zip owner alternate alt enumerator user chief type"
)
SMALLEST_AREAS = vocabulary("commune comuna municipio municipality ward")

POPULATION = vocabulary(
    "population populations pop popn popu popul popula populat populati populatio poblacion poblacio poblac pob "
    "populacao populaca inhabitants inhabitant habitants habitantes habitante residents residentes moradores people "
    "persons personnes personas pessoas totpop poptot totalpop poptotal pobtot totalpopulation totpopula"
)
POPULATION_FILLERS = vocabulary(
    "total totale tot t all est estimate estimated estimee estimada number no n nb nbre nombre num numero of de d du "
    "da do la census recensement censo count sum size in en village hab"
)
# With one of these, a column counts part of the people, or is no count at all.
NOT_POPULATION = vocabulary(
    "male males female females men women m f h hommes femmes masculine feminine hombres mujeres homens mulheres under "
    "over u moins menores children child enfants ninos criancas adult adults age pregnant density dens densite "
    "densidad densidade source tag year date growth rate pct percent share households hh menages urban rural sc st "
    "class rank min max"
)
SEASONS = vocabulary(
    "summer winter spring autumn fall dry wet rainy rains rain monsoon ete hiver printemps automne seche pluies "
    "hivernage verano invierno primavera otono seca lluvias lluviosa verao inverno outono chuvas chuvosa "
    "kharif rabi zaid belg kiremt bega masika vuli kiangazi gu deyr jilaal hagaa harmattan"
)

# Whole column names, with their words run together.
PLANNER_COLUMNS = {
    "score": vocabulary("score needscore need scorebesoin besoin puntaje puntuacion pontuacao"),
    "vulnerability": vocabulary("vulnerability vulnerabilite vulnerabilidad vulnerabilidade"),
    "access": vocabulary("access acces acceso acesso"),
    "can_stop": vocabulary("canstop arretpossible paradaposible puedeparar podeparar paragempossivel"),
    "area": vocabulary("area servicearea secteur zonedeservice areadeservicio areadeservico"),
    "visits": vocabulary("visits visites visitas"),
    "season": vocabulary("season saison temporada estacion estacao epoca"),
    "group": vocabulary("group groupe grupo"),
    "min_workload": vocabulary("minworkload minimumworkload chargemin chargeminimale cargamin cargaminima"),
    "capacity": vocabulary("capacity capacite capacidad capacidade"),
    "existing": vocabulary("existing existant existante existente"),
    "opening_cost": vocabulary("openingcost coutouverture coutdouverture costoapertura costodeapertura custoabertura "
                               "custodeabertura costedeapertura"),
    "operating_cost": vocabulary("operatingcost coutfonctionnement coutdefonctionnement costooperacion "
                                 "costodeoperacion custooperacao custodeoperacao"),
    "depot_cost": vocabulary("depotcost coutdepot coutdudepot costodeposito custodeposito"),
    "village_cost": vocabulary("villagecost coutvillage coutduvillage costoaldea costopueblo custoaldeia"),
}  # fmt: skip
FACILITY_COLUMNS = vocabulary("min_workload capacity existing opening_cost operating_cost depot_cost")
ROAD_COLUMNS = {
    "bridge": vocabulary("bridge isbridge pont puente ponte gradeseparated"),
    "tunnel": vocabulary("tunnel istunnel tunel"),
    "layer": vocabulary("layer"),
    "closed_in": vocabulary(
        "closedin closed closedseason closedseasons closure fermeen fermee fermeeen ferme cerradoen cerradaen cerrada "
        "fechadaem fechadoem fechada"
    ),
}
CLOSED = vocabulary("closed ferme fermee cerrado cerrada fechado fechada")
# From the surest to the least sure.
ROAD_CLASS = (
    vocabulary("class classe clase fclass roadclass rdclass highway classification clasificacion classificacao"),
    vocabulary("category catego categ categor cat categorie categoria roadcatego"),
    vocabulary("type tipo typ roadtype rdtype kind"),
    vocabulary("surface revetement superficie pavimento"),
)
TRAVEL_COLUMNS = {
    "from": vocabulary("from fromid origin originid source de depart origine origen desde origem inputid"),
    "to": vocabulary("to toid destination destinationid target a vers arrivee destino hasta para targetid"),
    "km": vocabulary("km kms distance distancekm distkm distancia distanciakm kilometres kilometers kilometros"),
    "hours": vocabulary("hours hour h hrs timehours timeh heures horas dureeh"),
    "minutes": vocabulary("minutes min mins minutos timemin timeminutes dureemin"),
    "drive_km": vocabulary("drivekm drivingkm"),
}

_KNOWN = frozenset().union(
    *(LONGITUDE, LATITUDE, EASTING, NORTHING, POSITION, ID, NAME, POPULATION, ADMINISTRATIVE),
    *(*THINGS.values(), *PLANNER_COLUMNS.values(), *TRAVEL_COLUMNS.values(), *ROAD_CLASS),
)
_LONGEST_HEADER = 80
_CUT_OFF_LENGTH = 10  # where a shapefile cuts its column names


def is_known(header: str) -> bool:
    """Whether this cell could name a column that reading looks for."""
    return len(header) <= _LONGEST_HEADER and not _KNOWN.isdisjoint(split_header(header))


def spells(header: str, names: frozenset[str]) -> bool:
    """Whether the whole header is one of `names`, or one of them as a shapefile cuts it."""
    text = "".join(split_header(header))
    return text in names or (
        len(header) == _CUT_OFF_LENGTH and len(text) > 7 and any(n.startswith(text) for n in names)
    )


def has_word(header: str, words: frozenset[str]) -> bool:
    """Whether the header holds one of `words`, perhaps cut off at its end as in FACILITY_I."""
    parts = split_header(header)
    if not words.isdisjoint(parts):
        return True
    return len(header) == _CUT_OFF_LENGTH and len(parts) > 1 and any(word.startswith(parts[-1]) for word in words)
