select
    * rename (gender as sex, ecostat as status),
    least(hsize, 6) as size_class,
    least(greatest(age, 0) // 10, 8) * 10 as age_band
from read_csv({{ popsmith.literal(var('popsmith_data_folder') ~ '/eusilc/population.csv') }})
