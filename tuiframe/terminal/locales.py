"""The encoding that a locale's name stands for."""

import codecs
import re
from collections.abc import Mapping

# glibc's locales from before UTF-8, which keep their encoding where the name has no suffix.
# Every locale added since then is UTF-8.
_LEGACY = {
    "ISO-8859-1": (
        "aa_DJ af_ZA br_FR ca_ES da_DK de_AT de_BE de_CH de_DE de_IT de_LU en_AU en_BW en_CA "
        "en_DK en_GB en_HK en_IE en_NZ en_PH en_SG en_US en_ZA en_ZW es_AR es_BO es_CL es_CO "
        "es_CR es_DO es_EC es_ES es_GT es_HN es_MX es_NI es_PA es_PE es_PR es_PY es_SV es_US "
        "es_UY es_VE et_EE eu_ES eu_FR fi_FI fo_FO fr_BE fr_CA fr_CH fr_FR fr_LU ga_IE gl_ES "
        "gv_GB id_ID is_IS it_CH it_IT kl_GL kw_GB ms_MY nb_NO nl_BE nl_NL nn_NO oc_FR om_KE "
        "pt_BR pt_PT so_DJ so_KE so_SO sq_AL st_ZA sv_FI sv_SE tl_PH uz_UZ wa_BE xh_ZA zu_ZA"
    ),
    "ISO-8859-6": (
        "ar_AE ar_BH ar_DZ ar_EG ar_IQ ar_JO ar_KW ar_LB ar_LY ar_MA ar_OM ar_QA ar_SA ar_SD "
        "ar_SY ar_TN ar_YE"
    ),
    "ISO-8859-2": "bs_BA cs_CZ hr_HR hsb_DE hu_HU pl_PL ro_RO sk_SK sl_SI",
    "ISO-8859-15": "an_ES ast_ES ca_AD ca_FR ca_IT gd_GB mg_MG",
    "ISO-8859-13": "lt_LT lv_LV mi_NZ",
    "ISO-8859-9": "ku_TR tr_CY tr_TR",
    "CP1251": "be_BY bg_BG",
    "GB2312": "zh_CN zh_SG",
    "ISO-8859-5": "mk_MK ru_RU",
    "ISO-8859-7": "el_GR el_CY",
    "KOI8-U": "ru_UA uk_UA",
    "BIG5": "zh_TW",
    "BIG5-HKSCS": "zh_HK",
    "CP1255": "yi_US",
    "GEORGIAN-PS": "ka_GE",
    "ISO-8859-10": "lg_UG",
    "ISO-8859-14": "cy_GB",
    "ISO-8859-3": "mt_MT",
    "ISO-8859-8": "he_IL",
    "KOI8-T": "tg_TJ",
    "PT154": "kk_KZ",
    "TIS-620": "th_TH",
}


def codeset(env: Mapping[str, str]) -> str:
    """The name of the encoding of a terminal with these variables."""
    locale = env.get("LC_ALL") or env.get("LC_CTYPE") or env.get("LANG") or "C.UTF-8"
    name, _, modifier = locale.partition("@")
    if not re.fullmatch(r"[a-z]{2,3}(_[A-Z]{2})?", name):
        return name.rpartition(".")[2]
    if modifier:
        euro = "ISO-8859-7" if name == "el_GR" else "ISO-8859-15"
        return euro if modifier == "euro" else "UTF-8"
    return next((legacy for legacy, names in _LEGACY.items() if name in names.split()), "UTF-8")


def is_utf8(codeset: str) -> bool:
    """Whether a codeset is UTF-8, in any of its spellings."""
    return codeset.lower().replace("-", "") == "utf8"


def input_encoding(codeset: str) -> str:
    """The codec of typed text. Where the locale names none beyond ASCII, UTF-8 is likeliest."""
    if re.match(r"(?i)iso-?8859|koi8|cp12|euc|gb|big5|tis|s(hift_)?jis", codeset):
        try:
            return codecs.lookup(codeset).name
        except LookupError:
            pass
    return "utf-8"
