"""The whole fleet at a glance: results, open findings and deadlines."""
