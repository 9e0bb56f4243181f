"""The long name and the units of everything that the model solves for."""

FACTOR = "factor per decade"
PER_PERSON = "goods per person and decade, divided by productivity"
FLOW = "goods per decade, divided by productivity and cohort_size"
STOCK = "goods, divided by productivity and cohort_size"
HOLDING = "goods per person, divided by productivity"
PEOPLE = "persons, divided by cohort_size"
WAGE = "goods per unit and decade, divided by productivity"

OUTCOMES = {
    "education": ("Time that the entering cohort studies", "share of the decade"),
    "interest_rate": ("Interest rate since the decade before, before tax", "per decade"),
    "raw_wage": ("Wage of raw labor, before tax", WAGE),
    "experience_wage": ("Wage of experience, before tax", WAGE),
    "education_wage": ("Wage of education, before tax", WAGE),
    "output": ("Output", FLOW),
    "output_per_head": ("Output per person aged 15-94", PER_PERSON),
    "gdp_growth": ("Growth of GDP per person aged 15-94, trend included", FACTOR),
    "capital": ("Opening capital", STOCK),
    "capital_output_ratio": ("Opening capital over output", "decades"),
    "debt": ("Opening public debt", STOCK),
    "net_foreign_assets": ("Opening net foreign assets", STOCK),
    "national_wealth": ("Closing capital and net foreign assets", STOCK),
    "migrant_wealth": ("Wealth that net migrants bring", STOCK),
    "total_consumption": ("Private consumption", FLOW),
    "public_purchases": ("Public consumption", FLOW),
    "total_labor": ("Raw labor at work", PEOPLE),
    "total_experience": ("Experience at work", "person-decades, divided by cohort_size"),
    "total_skill": ("Education at work", "efficiency units, divided by cohort_size"),
    "adults": ("Population aged 15-94", PEOPLE),
    "pension_share": ("Pensions", "share of output"),
    "transfer_share": ("Transfers other than pensions and the subsidy", "share of output"),
    "goods_market_gap": ("Resources less uses, which the solver does not impose", FLOW),
    "population": ("Population", PEOPLE),
    "consumption": ("Consumption, without its tax", PER_PERSON),
    "assets": ("Closing assets", HOLDING),
    "opening_wealth": ("Last decade's assets with net interest and the annuity gain", HOLDING),
    "labor": ("Time at work", "share of the decade"),
    "experience": ("Time worked in earlier decades", "decades"),
    "skill": ("Stock of education", "efficiency units"),
    "earnings": ("Earnings before tax", PER_PERSON),
    "wage_tax_paid": ("Wage tax paid", PER_PERSON),
    "consumption_tax_paid": ("Consumption tax paid", PER_PERSON),
    "capital_tax_paid": ("Tax paid on interest, averaged with migrants, who owe none", PER_PERSON),
    "pension_received": ("Pension received", PER_PERSON),
    "transfer_received": ("Transfer received", PER_PERSON),
    "subsidy_received": ("Education subsidy received", PER_PERSON),
}
DERIVED = {
    "annual_interest_rate": ("Interest rate before tax", "per year"),
    "dependency_ratio": ("Old-age dependency ratio", "aged 65-94 per person aged 15-64"),
    "survival": ("Chance of having survived from the first age to this one", "probability"),
}
LEVELS = {
    "gdp_per_head": ("GDP per person aged 15-94, trend included", "goods a year"),
    "productivity": ("Labor productivity", "1 in the first year"),
    "cohort_size": ("People aged 15-24", "1 in the first year"),
}
COORDINATES = {
    "year": ("Year that stands for the decade", "year"),
    "age": ("First age of the decade", "years"),
}
