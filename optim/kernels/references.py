"""Named tuples that kernels pass by address.

Numba spells a tuple out as one argument for each number in it, and an array has seven or more. For
a search's memory that is over a hundred at every call, which take long to compile and to copy.
"""

import hashlib
from typing import Any, TypeVar

from numba import extending, typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

Kind = TypeVar("Kind", bound=type)


def by_reference(kind: Kind) -> Kind:
    """Kernels may read such a tuple's fields and pass it on, but cannot build or return one."""

    def type_of(value: Any, _: Any) -> Reference:
        return Reference(types.BaseTuple.from_types([*map(typeof, value)], kind))

    extending.typeof_impl.register(kind)(type_of)
    return kind


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, whole: Any) -> None:
        self.whole, self.fields, self.types = whole, whole.fields, whole.types
        # The name goes into that of every function which takes one, so it is kept short.
        digest = hashlib.sha256(f"{whole}{whole.fields}".encode()).hexdigest()
        super().__init__(f"{whole.instance_class.__name__}_{digest[:16]}")


@extending.register_model(Reference)
class _Address(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, models: Any, kind: Reference) -> None:
        super().__init__(models, kind, models[kind.whole].get_value_type().as_pointer())


@extending.unbox(Reference)  # type: ignore[untyped-decorator]
def _from_python(kind: Reference, value: Any, c: Any) -> Any:
    """The tuple lies on the stack for as long as the call from Python lasts."""
    whole = c.unbox(kind.whole, value)
    address = cgutils.alloca_once_value(c.builder, whole.value)

    def release() -> None:
        if whole.cleanup:
            whole.cleanup()
        if c.context.enable_nrt:  # code that may allocate counts references, as kernels do not
            c.context.nrt.decref(c.builder, kind.whole, c.builder.load(address))

    return extending.NativeValue(address, whole.is_error, release)


@extending.infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        return kind.types[kind.fields.index(name)] if name in kind.fields else None


@extending.lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, kind: Reference, address: Any, name: str) -> Any:
    index = kind.fields.index(name)
    value = builder.load(cgutils.gep_inbounds(builder, address, 0, index))
    # Only the entry from Python writes the tuple, and Numba never inlines a function into that.
    # So a loop need not read the field again.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    if context.enable_nrt:
        context.nrt.incref(builder, kind.types[index], value)
    return value
