"""Finding allocations: the rules, improvements, searches and the price of sequenceability."""
