"""The words that name columns, in English, French, Spanish, Portuguese, Indonesian and Arabic."""

from geodata.reading.words import split_header, vocabulary


def terms(text: str) -> frozenset[str]:
    """The words of `text` in the form that `split_header` gives, so that Arabic can be listed as it is written."""
    return frozenset(split_header(text))


LONGITUDE = terms("lon long lng longi longit longitu longitud longitude bujur الطول")
LATITUDE = terms("lat lati latit latitu latitud latitude lintang العرض")
EASTING = terms("x easting eastings east este est leste xcoord xcoor coordx utmx xutm utme pointx س السيني شرقيات")
NORTHING = terms("y northing northings north norte nord ycoord ycoor coordy utmy yutm utmn pointy ص الصادي شماليات")
POSITION = terms(
    "wkt geometry geom geometrie geometria shape geopoint geotrace gps location localisation localizacion "
    "localizacao ubicacion position posicion posicao coordinates coordinate coords coord coordonnees coordenadas "
    "latlon latlng latlong lonlat lnglat longlat point utm koordinat lokasi titik "
    "إحداثيات موقع"
)
# Beside "lat" or "x", these say nothing about whose position it is.
COORDINATE_FILLERS = POSITION | terms(
    "dd dms deg degree degrees degres grados graus dec decimal decimaux decimales wgs 84 m km geo of de du the "
    "coordonnee coordenada centroid garis derajat "
    "خط خطوط دائرة درجة إحداثي"
)
ZONE = vocabulary("utmzone zoneutm zonautm fuseau huso fuso zone zona")

ID = terms(
    "id ids uid uuid code codigo cod pcode identifier identifiant identificador ident ref key no num numero kode kd "
    "nomor "
    "رمز كود رقم معرف"
)
ROW_NUMBER = terms("fid objectid gid ogc oid no num numero nomor رقم")
NAME = terms("name names nam nom noms nombre nome libelle label title designation denominacion designacao nama اسم")
DESCRIPTION = vocabulary("desc description descripcion descricao")
THINGS = {
    "villages": terms(
        "village villages vill settlement settlements hab habitation habitations locality localities localite "
        "localites localidad localidades localidade community communities communaute comunidad comunidade aldea "
        "aldeas aldeia aldeias pueblo pueblos poblado povoado povoacao hamlet hameau town place places lieu lugar "
        "site camp stop market desa kelurahan dusun kampung nagari gampong permukiman "
        "قرية قرى بلدة تجمع دوار محلة مخيم"
    ),
    "facilities": terms(
        "facility facilities fac hf clinic clinics clinique clinica hospital hospitals hopital etablissement "
        "etablissements structure structures fosa formation establecimiento establecimientos estabelecimento "
        "unidade unidades unidad centre centres center centro centros post poste puesto posto site sites depot stop "
        "market health organisationunit orgunit fasilitas faskes fasyankes puskesmas pustu klinik kesehatan "
        "مرفق منشأة مركز مستشفى عيادة وحدة مؤسسة صحي صحية"
    ),
    "roads": terms(
        "road roads route routes rue piste pistes via vias carretera carreteras camino caminos estrada estradas "
        "rodovia street streets track tracks highway highways way segment link edges jalan ruas "
        "طريق شارع"
    ),
}
ADMINISTRATIVE = terms(
    "state district block region regiao province provincia county country pays pais departement departamento "
    "arrondissement commune comuna municipio distrito ward admin adm parent payam chiefdom zone area group iso "
    "countryiso postal zip owner alternate alt enumerator user chief type provinsi kabupaten kecamatan jenis tipe "
    "محافظة مديرية ولاية قضاء ناحية عزلة محلية منطقة بلدية نوع"
)
# Words for an area that holds villages. In a cell they say nothing: "Bong County" is "Bong".
AREAS = terms(
    "state district districts subdistrict block region regiao regional province provincia county subcounty country "
    "departement departamento department arrondissement commune comuna municipio municipality distrito ward admin adm "
    "payam boma chiefdom clan parish parroquia canton cercle prefecture territoire territory secteur sector "
    "groupement chefferie woreda kebele lga tehsil taluk taluka division zone zona aire area estado freguesia "
    "provinsi kabupaten kab kecamatan kec "
    "محافظة مديرية ولاية قضاء ناحية عزلة محلية منطقة بلدية"
)
# Unlike "place" or "site", these can only mean a village.
VILLAGE = THINGS["villages"] - vocabulary("town place places lieu lugar site camp stop market")
SERIAL = vocabulary("number nbr nr nro")
SMALLEST_AREAS = vocabulary("commune comuna municipio municipality ward")

POPULATION = terms(
    "population populations pop popn popu popul popula populat populati populatio poblacion poblacio poblac pob "
    "populacao populaca inhabitants inhabitant habitants habitantes habitante residents residentes moradores people "
    "persons personnes personas pessoas totpop poptot totalpop poptotal pobtot totalpopulation totpopula penduduk "
    "populasi jiwa "
    "سكان نسمة أفراد"
)
POPULATION_FILLERS = terms(
    "total totale tot t all est estimate estimated estimee estimada number no n nb nbre nombre num numero of de d "
    "du da do la census recensement censo count sum size in en village hab jumlah jml tahun "
    "عدد إجمالي مجموع جملة تعداد كلي"
)
# With one of these, a column counts part of the people, or is no count at all.
NOT_POPULATION = terms(
    "male males female females men women m f h hommes femmes masculine feminine hombres mujeres homens mulheres "
    "under over u moins menores children child enfants ninos criancas adult adults age pregnant density dens "
    "densite densidad densidade source tag year date growth rate pct percent share households hh menages urban "
    "rural sc st class rank min max laki perempuan pria wanita balita kepadatan kk "
    "ذكور إناث أطفال كثافة أسر"
)
TOTAL = terms("total totale totaux tot t p both sexes ensemble ambos sexos jumlah jml إجمالي مجموع جملة")
SEXES = terms(
    "male males female females men women m f h homme hommes femme femmes masculin feminin masculine feminine hombres "
    "mujeres varones homens mulheres masculino femenino feminino laki perempuan pria wanita l lk p pr "
    "ذكور إناث رجال نساء"
)
HOUSEHOLDS = terms(
    "household households hh hhs hhold hholds families houses menage menages foyers familles hogares familias "
    "viviendas agregados domicilios kk keluarga ruta tangga "
    "أسر عائلات"
)
HOUSEHOLD_FILLERS = (POPULATION_FILLERS - {"size"}) | vocabulary("familiares kepala rumah")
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
    "capacity": terms("capacity capacite capacidad capacidade kapasitas السعة"),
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
    vocabulary("class classe clase fclass roadclass rdclass highway classification clasificacion classificacao kelas"),
    vocabulary("category catego categ categor cat categorie categoria roadcatego"),
    terms("type tipo typ roadtype rdtype kind jenis نوع"),
    vocabulary("surface revetement superficie pavimento"),
)
TRAVEL_COLUMNS = {
    "from": vocabulary("from fromid origin originid source de depart origine origen desde origem inputid"),
    "to": vocabulary("to toid destination destinationid target a vers arrivee destino hasta para targetid"),
    "km": vocabulary("km kms distance distancekm distkm distancia distanciakm kilometres kilometers kilometros"),
    "hours": vocabulary("hours hour h hrs timehours timeh heures horas dureeh"),
    "minutes": vocabulary("minutes min mins minutos timemin timeminutes dureemin"),
    "drive_km": vocabulary("drivekm drivingkm"),
    "walk_hours": vocabulary("walkhours walkinghours heuresmarche horasapie horasape"),
}

_KNOWN = frozenset().union(
    *(LONGITUDE, LATITUDE, EASTING, NORTHING, POSITION, ID, NAME, POPULATION, ADMINISTRATIVE, HOUSEHOLDS),
    *(*THINGS.values(), *PLANNER_COLUMNS.values(), *TRAVEL_COLUMNS.values(), *ROAD_CLASS),
)
_LONGEST_HEADER = 80
CUT_OFF_LENGTH = 10  # where a shapefile cuts its column names


def is_known(header: str) -> bool:
    """Whether this cell could name a column that reading looks for."""
    return len(header) <= _LONGEST_HEADER and not _KNOWN.isdisjoint(split_header(header))


def spells(header: str, names: frozenset[str]) -> bool:
    """Whether the whole header is one of `names`, or one of them as a shapefile cuts it."""
    text = "".join(split_header(header))
    return text in names or (len(header) == CUT_OFF_LENGTH and len(text) > 7 and any(n.startswith(text) for n in names))


def has_word(header: str, words: frozenset[str]) -> bool:
    """Whether the header holds one of `words`, perhaps cut off at its end as in FACILITY_I."""
    parts = split_header(header)
    if not words.isdisjoint(parts):
        return True
    return len(header) == CUT_OFF_LENGTH and len(parts) > 1 and any(word.startswith(parts[-1]) for word in words)
