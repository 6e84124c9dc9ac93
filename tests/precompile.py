"""Compile both builds of the loop side by side, so that no worker of the tests compiles again."""

from concurrent.futures import ProcessPoolExecutor

from simdep.engine.compiled.kernel import load_kernel
from simdep.engine.kernels import Build


def compile_build(build):
    load_kernel(build)


if __name__ == "__main__":
    with ProcessPoolExecutor(len(Build)) as pool:
        list(pool.map(compile_build, Build))
