"""All cheapest connected dominating sets, and what they have in common."""
