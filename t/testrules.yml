# These may run side by side. prove runs the rest alone afterwards: they measure the machine.
seq:
  - par:
      - t/fast.t
      - "**/unit/*.t"
      - "t/{cache,cli,discover,grid,hotspots,layers,limits,machines,predict,protect,raid,recipe,report}.t"
