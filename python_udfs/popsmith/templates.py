"""Keeps compiled Jinja on disk, in Jinja's own cache, which is private to the user."""

from contextlib import suppress

import jinja2


def kept_template(source: str, environment: jinja2.Environment, dialect: str) -> jinja2.Template:
    """`environment.from_string(source)`. `dialect` has to change whenever the environment does."""
    try:
        store = jinja2.FileSystemBytecodeCache(pattern="popsmith-%s.cache")
        name = f"{jinja2.__version__} {dialect} {source}"
        bucket = store.get_bucket(environment, name, None, source)
    except Exception:  # no private folder, or a damaged file: the cache is only a short cut
        return environment.from_string(source)
    if bucket.code is None:
        bucket.code = environment.compile(source)
        with suppress(OSError):
            store.set_bucket(bucket)
    globals_ = environment.make_globals(None)
    return environment.template_class.from_code(environment, bucket.code, globals_)
