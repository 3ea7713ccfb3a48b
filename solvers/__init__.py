"""The engines. Each divides a search into numbered work units, and turns a unit into diagrams."""
