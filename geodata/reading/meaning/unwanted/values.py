"""What a facility's status, type or name says about it. The words are model-translated."""

import re

from geodata.reading.meaning.headers import terms
from geodata.reading.words import split_header

WORKING = terms(
    "functional functioning function operational operating operation operative open opened active working service use "
    "exist existing existent fonctionnel fonctionnelle fonctionnels fonctionne operationnel operationnelle ouvert "
    "ouverte actif funcional funciona funcionando funcionamiento funcionamento operativo operativa operacional "
    "abierto abierta activo activa ativo ativa aberto aberta aktif beroperasi berfungsi operasional buka "
    "servicio servico operacion operacao uso "
    "يعمل تعمل عامل عاملة فعال مفتوح"
)
CLOSED = terms(
    "closed close shut closure inactive inoperative inoperational defunct abandoned destroyed demolished disused "
    "suspended decommissioned deleted dormant ferme fermee fermes fermees fermeture inactif detruit detruite "
    "abandonne abandonnee suspendu suspendue supprime supprimee cerrado cerrada cierre clausurado clausurada inactivo "
    "inactiva inoperativo inoperante destruido destruida abandonado abandonada suspendido suspendida eliminado "
    "fechado fechada encerrado encerrada encerramento inativo inativa desativado desativada desactivado desactivada "
    "suspenso excluido tutup ditutup "
    "مغلق مغلقة مدمر مدمرة متوقف متوقفة إغلاق"
)
_PLANNED = terms(
    "planned proposed construction future projected prevu prevue projet projete planifie planifiee chantier "
    "construire construccion planificado planificada planeado planeada proyectado proyecto propuesto previsto "
    "prevista construcao planejado planejada projetado proposto rencana direncanakan pembangunan "
    "مخطط مقترح إنشاء"
)
_OPERATION = terms("service servicio servico operation operacion operacao")
_PENDING = terms("pending awaiting attente pendiente pendente")
_NOT = terms("not non no nao never out hors pas fuera fora sin sem tidak belum لا غير خارج")
_PARTLY = terms("partially partly partial partiellement parcialmente parcial sebagian جزئيا جزئي")

CARE = terms(
    "hospital hospitals clinic clinics dispensary dispensaries doctor doctors maternity infirmary polyclinic nurse "
    "midwife phc phcc phcu chc chp mchp hopital clinique dispensaire maternite infirmerie csps cscom csi clinica "
    "consultorio dispensario maternidad maternidade policlinica puskesmas pustu klinik sakit "
    "مستشفى عيادة مستوصف"
)
HEALTH = terms(
    "health healthcare medical sante sanitaire medico salud saude sanitaria sanitario kesehatan صحي صحية صحة"
)
SITE = terms("centre center centro post poste puesto posto unit unite unidad unidade station case hut مركز وحدة")
# These hold whatever stands beside them: a dental clinic or a veterinary hospital is no village's clinic.
SPECIALIST = terms(
    "dentist dentists dental dentistry dentaire dentiste dentista dentaria odontologia odontologico odontologica "
    "veterinary veterinaire veterinaria veterinario vet husbandry livestock "
    "animal sheep vertinary veternary veterniary elevage optician optical optometrist opticien optique "
    "optica otica gigi hewan "
    "أسنان بيطري بيطرية"
)
# These do not: a "Clinic and Pharmacy" is a clinic.
SUPPLY = terms(
    "pharmacy pharmacies chemist chemists drugstore drugshop shop store stores pharmacie pharmaceutique officine "
    "farmacia botica drogueria drogaria apotek apotik laboratory laboratories lab labs laboratoire laboratorio "
    "laboratorium warehouse entrepot almacen armazem gudang mortuary morgue "
    "صيدلية مختبر مخزن مستودع"
)
OFFICE = terms(
    "office offices administration administrative admin headquarters directorate department ministry training "
    "bureau direction ministere administratif oficina direccion ministerio administrativo administrativa secretaria "
    "escritorio direcao direccao kantor dinas "
    "مكتب إدارة وزارة"
)
NOT_HEALTH = terms(
    "education school schools college agro agriculture market markets transport bank church mosque worship police "
    "ecole marche eglise mosquee escuela educacion mercado iglesia escola educacao igreja sekolah pasar masjid "
    "مدرسة سوق مسجد"
)
_GLUED_NOT = re.compile(r"(non|not|un|dys)(.+)")


def is_out_of_service(status: str) -> bool:
    """Whether a status says closed, not working or not open yet. One that is unknown or "partly" does not."""
    parts = set(split_header(status))
    if parts - {"de", "dado", "dada"} == {"baja"}:  # with other words, it is a state of Mexico
        return True
    if parts & _PARTLY:
        return False
    if any((glued := _GLUED_NOT.fullmatch(part)) and glued[2] in WORKING for part in parts):
        return True
    if parts & _NOT:
        return bool(parts & WORKING)
    if parts & _PENDING:  # one that only waits for its licence works
        return bool(parts <= _PENDING | {"en"} or parts & (WORKING | _PLANNED | {"opening", "ouverture", "apertura"}))
    return bool(parts & CLOSED or (parts & _PLANNED and not parts & (WORKING - _OPERATION)))


def gives_care(kind: str) -> bool:
    """Whether a type names a place where anybody is seen, such as a health post."""
    parts = set(split_header(kind))
    return not parts & SPECIALIST and bool(parts & CARE or (parts & HEALTH and parts & SITE) or kind in SITE)


def gives_no_care(kind: str) -> bool:
    parts = set(split_header(kind))
    office = parts & OFFICE and not parts & {"outpatient", "emergency"}
    return not gives_care(kind) and bool(parts & (SPECIALIST | SUPPLY | NOT_HEALTH) or office)


def is_named_for_no_care(name: str) -> bool:
    """A name proves less than a type, since a clinic may be called after the school or the market beside it."""
    return not gives_care(name) and not (SPECIALIST | SUPPLY).isdisjoint(split_header(name))
