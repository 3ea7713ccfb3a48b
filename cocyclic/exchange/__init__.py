"""The exchange with other solvers and checkers.

| module | job |
|---|---|
| `exporting` | `export`: an instance, or a folder of cubes |
| `decoding` | `decode`, which hands on to one of the next two |
| `instance_answer` | what a solver printed for one instance |
| `cube_answers` | what solvers printed for a folder of cubes, and the next round of `--block` |
| `proving` | the search that fills a folder with proofs |
| `auditing` | `audit`: the proofs, and the recount |
| `remaking` | a folder against the cubes and formulas that it should have, for `decode` and `audit` alike |
"""
