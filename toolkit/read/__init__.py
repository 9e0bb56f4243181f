"""Read your own data: CSV, TSV or xlsx, long or wide, from a path, an open file or a DataFrame.

Encodings, separators, titles, footnotes and the spelling of labels are recognized. What is
ambiguous is refused, with its row and column and the option that settles it. Every reader takes:

    decimal      "." or ","
    dayfirst     True if 01/04/1980 is in April
    duplicates   "first", "last", "sum" or "mean"
    missing      "interpolate" or "zero"
    columns      new names for headers or labels, as {"Alter": "age"}
    where        the rows to keep, as {"Variant": "Medium"}
    country      the one to keep from a table of many, by the table's name or code for it
    ages         the first and last age to keep, as (20, 100)
    sheet        the name of a workbook's sheet
    encoding     such as "cp1250"
"""

from toolkit.read.paths import growth_paths
from toolkit.read.people import life_table, population
from toolkit.read.profiles import age_profiles
from toolkit.read.quarterly import fiscal_series

__all__ = ["age_profiles", "fiscal_series", "growth_paths", "life_table", "population"]
