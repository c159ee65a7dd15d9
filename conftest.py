import os

# As in the command, and before NumPy loads. Threads of BLAS would spin against the other test
# processes, and change last digits that the tests compare.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
