"""numba's compiler, made quicker.

Left alone, numba optimises each routine and emits its machine code, and then does both again in every caller above it.
Here a routine stops at plain LLVM code, and the kernel optimises and emits the whole once.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

from llvmlite import binding as llvm
from numba import config, types
from numba.core import typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import PassManager

from gsched.core.system.clock import checkpoint
from gsched.core.system.garbage import no_garbage_collection
from gsched.kernels.indexing import Lowering

WRAPPER_PREFIX = "_ZN7cpython"  # of the code that unpacks Python's arguments: long, and not worth optimising

# numba's own order, less the passes for what kernels never use: with-blocks, closures, array expressions, literals,
# and the deleting of variables, which only reference counts need.
PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.DeadBranchPrune,
    untyped_passes.GenericRewrites,
    untyped_passes.InlineInlinables,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.InlineOverloads,
    typed_passes.AnnotateTypes,
    Lowering,
    typed_passes.NoPythonBackend,
)


class Compiler(CompilerBase):
    reshapes_loops = True

    def define_pipelines(self) -> list[Any]:
        checkpoint()
        state = self.state
        library = _RoutineLibrary if state.flags.no_cpython_wrapper else _KernelLibrary
        state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.reshapes_loops = self.reshapes_loops
        state.library.enable_object_caching()
        pipeline = PassManager("kernel")
        for each in PASSES:
            pipeline.add_pass(each)
        pipeline.finalize()
        return [pipeline]


class ScalarCompiler(Compiler):
    reshapes_loops = False


def with_room(work: Callable[[], Any]) -> Any:
    """Calls `work` without the cycle collector, and with a megabyte of Python's frame stack in one piece.

    Python gets that stack from the system 16 kB at a time and gives each piece back at once. Where one of the
    compiler's hot loops happens to straddle two pieces, that doubles the compile time.
    """
    with global_compiler_lock, no_garbage_collection(), _remembering_signatures():
        return work()


with_room.__code__ = with_room.__code__.replace(co_stacksize=2**17)


@contextmanager
def _remembering_signatures() -> Iterator[None]:
    """numba tries dozens of overloads at each use of an operator, however often it has seen the same types."""
    resolve, known = types.Function.get_call_type, {}

    def remembered(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        key = (function, tuple(arguments), tuple(dict(keywords).items()))
        if key not in known:
            known[key] = resolve(function, context, arguments, keywords)
        return known[key]

    types.Function.get_call_type = remembered
    try:
        yield
    finally:
        types.Function.get_call_type = resolve


class _Library(JITCodeLibrary):
    reshapes_loops: bool

    def add_llvm_module(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        self._final_module.link_in(module)


class _RoutineLibrary(_Library):
    # numba would store the address of the routine's Python environment, which only code that makes objects reads.
    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _KernelLibrary(_Library):
    def finalize(self) -> None:
        module = self._final_module
        exported = {function.name for function in module.functions if not function.is_declaration}
        callees = _callees(self, {})
        for routine in (each for each in callees if isinstance(each, _RoutineLibrary)):
            module.link_in(routine._final_module, preserve=True)
        # These are linked only as far as they are called by then, so they come last.
        for finished in (each for each in callees if not isinstance(each, _RoutineLibrary)):
            module.link_in(finished._get_module_for_linking(), preserve=True)
        # LLVM would paste every private routine into its one caller, and optimise the growing whole again and again.
        _set_linkage(module, exported, "linkonce_odr")
        for wrapper in (name for name in exported if name.startswith(WRAPPER_PREFIX)):
            for attribute in ("noinline", "optnone"):
                module.get_function(wrapper).add_function_attribute(attribute)
        checkpoint()
        self._optimize_final_module()
        checkpoint()
        _set_linkage(module, exported, "internal")
        self._finalize_final_module()

    def _optimize_final_module(self) -> None:
        options = llvm.create_pipeline_tuning_options(speed_level=int(config.OPT))
        options.loop_vectorization = options.loop_interleaving = options.loop_unrolling = self.reshapes_loops
        options.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


def _set_linkage(module: Any, exported: set[str], linkage: str) -> None:
    for function in module.functions:
        if not function.is_declaration and function.name not in exported:
            function.linkage = linkage


def _callees(library: Any, found: dict[Any, None]) -> dict[Any, None]:
    for callee in library._linking_libraries:
        if callee not in found:
            found[callee] = None
            if isinstance(callee, _RoutineLibrary):
                _callees(callee, found)
    return found
