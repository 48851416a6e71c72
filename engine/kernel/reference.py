"""Lets a kernel hand a named tuple of arrays to its helpers as one pointer.

numba passes a tuple by value, at seven words for each array. With dozens of arrays and helpers that call helpers, it
then spends most of its time compiling those copies, which the optimiser only removes again.
"""

from typing import Any

from numba import extending, types
from numba.core import cgutils
from numba.core.typing import templates

_types: Any = types
_extending: Any = extending
_templates: Any = templates


class _Reference(_types.Type):  # type: ignore[misc]
    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"reference({bundle})")

    def field(self, name: str) -> tuple[int, Any]:
        """A field's position, and its type as it is read: a tuple within the tuple is again a reference."""
        position = self.bundle.fields.index(name)
        kind = self.bundle.types[position]
        return position, _Reference(kind) if isinstance(kind, _types.BaseNamedTuple) else kind


@_extending.register_model(_Reference)
class _AsPointer(_extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.bundle).get_value_type().as_pointer())


@_templates.infer_getattr
class _FieldTypes(_templates.AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.field(name)[1]


def _read_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    position, kind = reference.field(name)
    address = builder.gep(pointer, [cgutils.int32_t(0), cgutils.int32_t(position)], inbounds=True)
    return address if isinstance(kind, _Reference) else builder.load(address)


def _refer(_: Any, bundle: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        with builder.goto_entry_block():
            pointer = builder.alloca(arguments[0].type)
        builder.store(arguments[0], pointer)
        return pointer

    return _Reference(bundle)(bundle), generate


_extending.lower_getattr_generic(_Reference)(_read_field)
refer = _extending.intrinsic(_refer)
