"""Every route of the site."""

from django.urls import URLResolver, get_resolver


def all_routes(patterns=None, prefix="", parameters=()):
    """Yield the name, the parameters and the view of each route."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        all_parameters = (*parameters, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            yield from all_routes(
                pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else prefix, all_parameters
            )
        else:
            yield f"{prefix}{pattern.name}", all_parameters, pattern.callback
