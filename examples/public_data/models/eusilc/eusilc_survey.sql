select
    * rename (db040 as region, rb090 as sex, pl030 as status, pb220a as citizenship),
    least(hsize, 6) as size_class,
    least(greatest(age, 0) // 10, 8) * 10 as age_band
from read_csv({{ popsmith.literal(var('popsmith_data_folder') ~ '/eusilc/sample.csv') }})
