"""Random task graphs, job shops and plants."""

from gsched.problems.shop.model.generator.plant import PlantGenerator
from gsched.problems.shop.model.generator.textbook import JobShopGenerator, TaskGenerator

GENERATORS = {"tasks": TaskGenerator, "jobshop": JobShopGenerator, "plant": PlantGenerator}
