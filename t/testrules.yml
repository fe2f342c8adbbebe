# Tests that measure the machine mostly wait, so they run one after another beside the rest. The fast
# rig needs a free core, and runs alone.
seq:
  - par:
      - seq: "t/{run,hosts,targets,prepare,probes,latency_probes,check,faults,figures,import_fio}.t"
      - par:
          - t/rig.t
          - seq: "t/{install,manual}.t"
          - "**/unit/*.t"
          - "t/{buying,cache,cli,discover,disk_kinds,explore,grid,hotspots,import,latency,layers,limits,machines,pages}.t"
          - "t/{predict,promises,protect,raid,recipe,report,trace,trace_formats}.t"
