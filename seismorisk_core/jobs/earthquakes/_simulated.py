"""A simulated town, as its cadastre would have it."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

_WALLS = np.array(["саман", "кирпич", "дерево", "панель", "монолит"])
_CORNER, _CRS, _BLOCK_M = (8_580_000, 4_640_000), 28408, (190, 130)


def simulated_town(blocks: int = 9, seed: int = 1) -> gpd.GeoDataFrame:
    """Blocks of flats in the middle, and houses about them. Every seventh block has a school."""
    rng, rows = np.random.default_rng(seed), []
    for number, (column, row) in enumerate(np.ndindex(blocks, blocks)):
        out = np.hypot(column - blocks / 2 + 0.5, row - blocks / 2 + 0.5) / blocks + rng.normal(
            0, 0.05
        )
        is_central, public = out < 0.27, {3: "школа", 6: "магазин"}.get(number % 7, "")
        public = "больница" if number == blocks**2 // 2 else public
        across, size = (3, (46, 14)) if is_central else (7, (12, 11))
        for house, (east, north) in enumerate(np.ndindex(across, 2 + is_central), 1):
            use = public if house == 1 and public else "жилой дом"
            chances = (0, 0.45, 0, 0.4, 0.15) if is_central else (0.4, 0.45, 0.15, 0, 0)
            wall = "кирпич" if use == "школа" else rng.choice(_WALLS, p=chances)
            storeys = rng.choice((4, 5, 9)) if is_central else 3 if use == "школа" else 1
            x = column * _BLOCK_M[0] + east * 168 / across
            y = row * _BLOCK_M[1] + north * (42 if is_central else 70)
            wide, deep = (
                (max(size[0], 22), 28) if use == "школа" else size * rng.uniform(0.85, 1.1, 2)
            )
            address = f"{row + 1}-я улица, {30 * column + house}"
            year = int(rng.integers(1950, 2020))
            rows.append((address, wall, year, storeys, use, shapely.box(x, y, x + wide, y + deep)))
    names = ["Адрес", "Материал стен", "Год постройки", "Этажность", "Назначение", "geometry"]
    town = gpd.GeoDataFrame(rows, columns=names, crs=_CRS)
    return town.set_geometry(town.rotate(17, (0, 0)).translate(*_CORNER).set_precision(0.1))


def write_simulated_town(folder: Path) -> None:
    town = simulated_town()
    west, south, east, north = town.total_bounds
    halves = shapely.box(west - 50, [south - 50, south + 520], east + 50, [south + 520, north + 50])
    town.to_file(folder / "simulated_buildings.gpkg")
    zones = gpd.GeoDataFrame({"Балльность": [9, 8]}, geometry=halves, crs=_CRS)
    zones.to_file(folder / "simulated_microzonation.gpkg")
