"""Methods that propose sleep stages. The first listed is the default."""

from somnomark.methods.base import Method

METHODS: tuple[Method, ...] = ()
