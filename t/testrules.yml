# A file goes by the first line that matches it. Those that count the CPU, or need a free core, run
# alone. The rest mostly wait for fio, so they run side by side, the longest first.
seq:
  - seq: "t/{cpu,fast,import_live}.t"
  - seq: "t/rig/*.t"
  - par:
      - "t/{rig,hosts,manual,latency_probes}.t"
      - "**/unit/{buying,latency}.t"
      - "t/{run,check,probes,targets,figures,prepare,faults,import_fio,install,pages}.t"
      - "**"
