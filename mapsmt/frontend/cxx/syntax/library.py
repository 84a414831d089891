"""The functions of libclang that the front end calls.

The wheel's own Python bindings leave out evaluation, unary operators and inline assembly, and check
every call twice over, so the table below binds the library directly.
"""

from __future__ import annotations

import ctypes
import os
import sys
from collections.abc import Callable
from ctypes import POINTER, c_char_p, c_double, c_int, c_longlong, c_uint, c_ulong, c_void_p
from pathlib import Path
from typing import Any

import clang

from mapsmt.core.errors import InputError

VERSION = "22"


class Cursor(ctypes.Structure):
    _fields_ = (
        ("kind", c_int),
        ("extra", c_int),
        ("declaration", c_void_p),
        ("statement", c_void_p),
        ("unit", c_void_p),
    )


class RawType(ctypes.Structure):
    _fields_ = (("kind", c_int), ("pointer", c_void_p), ("unit", c_void_p))


class Location(ctypes.Structure):
    _fields_ = (("pointers", c_void_p * 2), ("number", c_uint))


class Range(ctypes.Structure):
    _fields_ = (("pointers", c_void_p * 2), ("begin", c_uint), ("end", c_uint))


class Ranges(ctypes.Structure):
    _fields_ = (("count", c_uint), ("ranges", POINTER(Range)))


class String(ctypes.Structure):
    _fields_ = (("data", c_void_p), ("flags", c_uint))


class UnsavedFile(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("contents", c_char_p), ("length", c_ulong))


ChildVisitor = ctypes.CFUNCTYPE(c_int, Cursor, Cursor, ctypes.py_object)
MemberVisitor = ctypes.CFUNCTYPE(c_int, Cursor, ctypes.py_object)
IncludeVisitor = ctypes.CFUNCTYPE(None, c_void_p, c_void_p, c_uint, ctypes.py_object)

_P = c_void_p
_OPERAND = (Cursor, c_uint, POINTER(String), POINTER(Cursor))
# (result, arguments): the functions of that signature, less their prefix `clang_`.
_SIGNATURES: dict[tuple[Any, tuple[Any, ...]], str] = {
    (_P, (c_int, c_int)): "createIndex",
    (_P, (_P, c_char_p, _P, c_int, _P, c_uint, c_uint)): "parseTranslationUnit",
    (None, (_P,)): "disposeIndex disposeTranslationUnit disposeDiagnostic EvalResult_dispose "
    "disposeSourceRangeList",
    (String, ()): "getClangVersion",
    (c_char_p, (String,)): "getCString",
    (None, (String,)): "disposeString",
    (Cursor, (_P,)): "getTranslationUnitCursor",
    (c_int, (_P,)): "getNumDiagnostics getDiagnosticSeverity EvalResult_getKind "
    "EvalResult_isUnsignedInt getNumDiagnosticsInSet",
    (_P, (_P, c_uint)): "getDiagnostic getDiagnosticInSet",
    (_P, (_P,)): "getChildDiagnostics",
    (String, (_P,)): "getDiagnosticSpelling getDiagnosticCategoryText getFileName",
    (Location, (_P,)): "getDiagnosticLocation",
    (c_longlong, (_P,)): "EvalResult_getAsLongLong",
    (ctypes.c_ulonglong, (_P,)): "EvalResult_getAsUnsigned",
    (c_double, (_P,)): "EvalResult_getAsDouble",
    (POINTER(Ranges), (_P,)): "getAllSkippedRanges",
    (_P, (_P, _P, POINTER(ctypes.c_size_t))): "getFileContents",
    (None, (_P, IncludeVisitor, ctypes.py_object)): "getInclusions",
    (None, (Location, _P, _P, _P, _P)): "getFileLocation getExpansionLocation getSpellingLocation",
    (Location, (Range,)): "getRangeStart getRangeEnd",
    (Location, (Cursor,)): "getCursorLocation",
    (Range, (Cursor,)): "getCursorExtent",
    (c_uint, (Cursor, ChildVisitor, ctypes.py_object)): "visitChildren",
    (c_uint, (RawType, MemberVisitor, ctypes.py_object)): "Type_visitFields visitCXXBaseClasses "
    "visitCXXMethods",
    (String, (Cursor,)): "getCursorSpelling getCursorDisplayName Cursor_getGCCAssemblyTemplate",
    (String, (Cursor, _P)): "getCursorPrettyPrinted",
    (Cursor, (Cursor,)): "getCursorReferenced getCursorDefinition getCanonicalCursor "
    "getCursorSemanticParent getSpecializedCursorTemplate Cursor_getVarDeclInitializer",
    (Cursor, (Cursor, c_uint)): "Cursor_getArgument",
    (RawType, (Cursor,)): "getCursorType getCursorResultType getEnumDeclIntegerType",
    (_P, (Cursor,)): "Cursor_Evaluate",
    (c_int, (Cursor,)): "Cursor_getNumArguments getCursorBinaryOperatorKind isVirtualBase "
    "getCursorUnaryOperatorKind isInvalidDeclaration isCursorDefinition getFieldDeclBitWidth "
    "Cursor_hasVarDeclGlobalStorage Cursor_hasVarDeclExternalStorage Cursor_isDynamicCall "
    "CXXMethod_isStatic CXXMethod_isVirtual CXXMethod_isDefaulted CXXMethod_isDeleted "
    "CXXMethod_isConst Cursor_isFunctionInlined "
    "CXXMethod_isCopyAssignmentOperator CXXMethod_isMoveAssignmentOperator getCursorLinkage "
    "CXXConstructor_isCopyConstructor CXXConstructor_isMoveConstructor CXXField_isMutable "
    "CXXConstructor_isDefaultConstructor Cursor_isVariadic Cursor_isGCCAssemblyHasGoto "
    "Cursor_getGCCAssemblyNumInputs Cursor_getGCCAssemblyNumOutputs EnumDecl_isScoped",
    (c_uint, _OPERAND): "Cursor_getGCCAssemblyInput Cursor_getGCCAssemblyOutput",
    (c_longlong, (Cursor,)): "Cursor_getOffsetOfField getEnumConstantDeclValue",
    (c_longlong, (Cursor, Cursor)): "getOffsetOfBase",
    (None, (Cursor, POINTER(POINTER(Cursor)), POINTER(c_uint))): "getOverriddenCursors",
    (None, (POINTER(Cursor),)): "disposeOverriddenCursors",
    (String, (c_int,)): "getBinaryOperatorKindSpelling getCursorKindSpelling",
    (RawType, (RawType,)): "getCanonicalType getPointeeType getElementType getUnqualifiedType "
    "Type_getValueType getResultType",
    (RawType, (RawType, c_uint)): "getArgType",
    (c_longlong, (RawType,)): "Type_getSizeOf Type_getAlignOf getNumElements",
    (c_int, (RawType,)): "isConstQualifiedType isVolatileQualifiedType getNumArgTypes isPODType "
    "getAddressSpace",
    (Cursor, (RawType,)): "getTypeDeclaration",
    (String, (RawType,)): "getTypeSpelling",
}


class _Library:
    """Loads libclang on first use, and binds each function when it is first called."""

    def __init__(self) -> None:
        self._handle: ctypes.CDLL | None = None

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if self._handle is None:
            self._load()
        result, arguments = next(key for key, names in _SIGNATURES.items() if name in names.split())
        function = getattr(self._handle, "clang_" + name)
        function.restype, function.argtypes = result, arguments
        setattr(self, name, function)
        return function  # type: ignore[no-any-return]

    def _load(self) -> None:
        suffix = {"darwin": "dylib", "win32": "dll"}.get(sys.platform, "so")
        path = Path(clang.__file__).parent / "native" / f"libclang.{suffix}"
        hint = f"run: pip install --force-reinstall 'libclang-ng=={VERSION}.*'"
        try:
            self._handle = ctypes.CDLL(str(path))
        except OSError as error:
            raise InputError(f"libclang cannot be loaded: {error}", hint=hint) from error
        version = text(self.getClangVersion())
        if f"version {VERSION}." not in version:
            self._handle = None
            raise InputError(f"CUDA files need libclang {VERSION}, not {version}", hint=hint)


lib = _Library()


def text(string: String) -> str:
    """The contents of a string of libclang's, which is then freed."""
    data = lib.getCString(string)
    lib.disposeString(string)
    return os.fsdecode(data or b"")


@ChildVisitor  # type: ignore[untyped-decorator]
def collect_child(cursor: Cursor, _: Cursor, found: list[Cursor]) -> int:
    found.append(cursor)
    return 1


@MemberVisitor  # type: ignore[untyped-decorator]
def collect_member(cursor: Cursor, found: list[Cursor]) -> int:
    found.append(cursor)
    return 1


@IncludeVisitor  # type: ignore[untyped-decorator]
def collect_file(file: int, _stack: int, _depth: int, found: list[int]) -> None:
    found.append(file)
