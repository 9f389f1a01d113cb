"""All that exists only so that programs written for earlier releases keep working. Nothing else uses it."""
