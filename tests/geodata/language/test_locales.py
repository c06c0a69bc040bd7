import pytest

from geodata.errors import InputError
from geodata.language import catalogues
from geodata.language.caching import cached_by_language, lru_cache_by_language
from geodata.language.locales import checked_locale, nearest_locale, with_language
from geodata.language.reader import for_this_reader, reader_locale, reading_in


@pytest.fixture(autouse=True)
def _catalogues(tmp_path, monkeypatch):
    for language in ("es", "fr"):
        (tmp_path / f"{language}.po").touch()
    monkeypatch.setattr(catalogues, "FOLDER", tmp_path)


@pytest.mark.parametrize(
    ("tag", "locale"),
    [
        *(("fr", "fr"), ("FR-sn", "fr_SN"), ("es-419", "es_419"), ("es_MX.UTF-8", "es_MX"), ("fr-Latn-ML", "fr_ML")),
        *(("fr-ZZ", "fr"), ("en-US", "en"), ("de-DE", ""), ("", ""), ("french", "")),
    ],
)
def test_a_tag_gives_the_nearest_locale(tag, locale):
    assert nearest_locale(tag) == locale


def test_another_language_keeps_the_region_only_where_it_is_used():
    assert [with_language("en-CM", language) for language in ("fr", "es", "en")] == ["fr_CM", "es", "en"]


def test_an_unknown_language_is_refused_with_the_choices():
    with pytest.raises(InputError, match=r'"de".*en, es, fr'):
        checked_locale("de")


def test_caches_keep_each_language_apart():
    class Plan:
        @cached_by_language
        def words(self):
            return [reader_locale()]

    plan, words = Plan(), lru_cache_by_language(4)(lambda: [reader_locale()])
    english = plan.words, words()
    with reading_in("fr"):
        assert plan.words == words() == ["fr"]
        later = for_this_reader(reader_locale)
    assert plan.words is english[0] and words() is english[1]
    assert (later(), later(), reader_locale()) == ("fr", "fr", "en")
