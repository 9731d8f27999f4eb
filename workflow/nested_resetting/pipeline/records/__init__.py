"""What a job used, whether that still holds, and the store of finished simulations.

1. Every job leaves one record of its call and of all that it used (`watch`, `names`, `packages`).
2. An output is up to date if its record still holds (`record.Records.changes`).
3. A finished HDF5 file goes into the store, where no run changes or deletes it (`store`).
4. The documented path shows the stored file whose record holds now.
5. Any other file that a job would replace, and that no record knows, goes into the store first.

The planner uses this package too, so nothing here needs NumPy.
"""
