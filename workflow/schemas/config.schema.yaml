$schema: https://json-schema.org/draft/2020-12/schema
title: Settings of nested-resetting
description: >-
  Every key, with its default and its limits. Where a key lists several types, the first is the
  real one. The others allow short forms, such as "1e6" for a number or 1..100 for a list, which
  the workflow converts to the first type before it validates.
type: object
additionalProperties: false

properties:
  model:
    type: [object, "null"]
    default: {}
    additionalProperties: false
    properties:
      diffusion:
        description: D. A free particle's variance grows by 2 D in each unit of time.
        $ref: "#/$defs/positive"
        default: 1.0
      reset_rate:
        description: r, the rate at which each particle jumps to its predecessor.
        $ref: "#/$defs/positive"
        default: 1.0
      source:
        description: The distribution from which particle 1 draws a new position at each reset.
        $ref: "#/$defs/source"
        default: {kind: point}

  simulation:
    type: [object, "null"]
    default: {}
    additionalProperties: false
    properties:
      chain_lengths:
        description: The number of particles in each chain that is simulated.
        $ref: "#/$defs/distinct_wholes"
        items: {type: [integer, string], minimum: 1, maximum: 100000}
        maxItems: 100
        default: [1, 2, 4, 8, 16, 32]
      seeds:
        description: The random seeds. Each chain and each study has one job for each seed.
        $ref: "#/$defs/distinct_wholes"
        items: {type: [integer, string], minimum: 0, maximum: 9223372036854775807}
        maxItems: 5000
        default: [1, 2, 3, 4]
      resets_per_particle:
        description: The duration of each job's simulation, in units of 1/r.
        $ref: "#/$defs/resets"
        default: 8.0e+6
      max_separation:
        description: The largest j for which particles n and n + j are measured together. With auto, all pairs are measured in chains of up to 362 particles.
        type: [integer, string, "null"]
        pattern: ^(auto|[0-9]+([eE][0-9])?)$
        minimum: 1
        maximum: 100000
        default: auto
      generator:
        description: The random number generator; pcg64 gives the numbers of release 0.1.
        enum: [xoshiro256++, pcg64]
        default: xoshiro256++

  analysis:
    type: [object, "null"]
    default: {}
    additionalProperties: false
    properties:
      particles:
        description: The particles n whose correlations Fig. 3(a) shows.
        $ref: "#/$defs/distinct_wholes"
        items: {type: [integer, string], minimum: 1, maximum: 10000}
        maxItems: 8
        default: [1, 2, 4, 8, 16, 32]
      fit_window:
        description: The first and last separation j over which the correlation length is fitted.
        type: array
        items: {$ref: "#/$defs/whole", minimum: 1, maximum: 2000}
        minItems: 2
        maxItems: 2
        default: [20, 50]

  figures:
    type: [object, "null"]
    default: {}
    additionalProperties: false
    properties:
      dpi:
        description: The resolution of the PNG files, in dots per inch.
        $ref: "#/$defs/whole"
        minimum: 50
        maximum: 1200
        default: 300

  dynamics:
    type: [object, "null"]
    default: {}
    additionalProperties: false
    properties:
      chain_length:
        description: The number of particles in the chain whose relaxation is simulated.
        $ref: "#/$defs/whole"
        minimum: 2
        maximum: 32
        default: 8

  outlook:
    type: [object, "null"]
    default: {}
    additionalProperties: false
    properties:
      chain_length:
        description: The length of the chain whose first passages are timed.
        $ref: "#/$defs/whole"
        minimum: 4
        maximum: 256
        default: 32
      targets:
        description: The distances of the first-passage targets from the start, in units of sqrt(D/r).
        type: array
        items: {$ref: "#/$defs/number", minimum: 0.25, maximum: 10}
        minItems: 2
        maxItems: 6
        default: [1.0, 2.0, 4.0]
      copy_noise:
        description: The standard deviation of each copy's error in the plot of entropy production against N, in units of sqrt(D/r).
        $ref: "#/$defs/number"
        minimum: 0.01
        maximum: 4
        default: 0.5
      trials:
        description: The number of trials for each seed. The outlook's cost is proportional to it.
        $ref: "#/$defs/whole"
        minimum: 1000
        maximum: 10000000
        default: 100000

  variations:
    type: [object, "null"]
    default: {}
    additionalProperties: false
    properties:
      chain_length:
        description: The length of the chain in every variation.
        $ref: "#/$defs/whole"
        minimum: 2
        maximum: 256
        default: 16
      draws:
        description: The number of independent draws of the steady state, for each variation and seed.
        $ref: "#/$defs/whole"
        minimum: 10000
        maximum: 100000000
        default: 100000
      models:
        description: The variations by name. Your variations replace the default ones.
        type: object
        minProperties: 1
        maxProperties: 8
        propertyNames: {pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,99}$"}
        additionalProperties:
          type: object
          additionalProperties: false
          minProperties: 1
          properties:
            motion: {$ref: "#/$defs/motion"}
            clock: {$ref: "#/$defs/clock"}
        default:
          drift: {motion: {kind: brownian, drift: 0.5}}
          trap: {motion: {kind: brownian, trap: 0.2}}
          levy_flight: {motion: {kind: stable, alpha: 1.5}}
          periodic: {clock: {kind: periodic}}
          heavy_tailed: {clock: {kind: pareto, tail: 3.5}}

  networks:
    description: The networks by name, or a list of files. Each network of a list is named after its file.
    type: [object, array, string, "null"]
    default: {}
    maxProperties: 100
    propertyNames: {pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,99}$"}
    additionalProperties: {$ref: "#/$defs/network"}

  studies:
    description: >-
      The settings of your own studies, by study. Each study declares its keys and their defaults
      in studies/NAME/settings.yaml, and the workflow checks them against that file.
    type: [object, "null"]
    default: {}
    additionalProperties: {type: [object, "null"]}

$defs:
  number:
    type: [number, string]
    pattern: &digits ^[-+]?([0-9]+(_[0-9]+)*([.][0-9]*)?|[.][0-9]+)([eE][-+]?[0-9]{1,3})?$
    minimum: -1.0e+20
    maximum: 1.0e+20
  whole: {type: [integer, string], pattern: *digits}
  positive: {$ref: "#/$defs/number", minimum: 1.0e-20, maximum: 1.0e+20}
  resets: {$ref: "#/$defs/number", minimum: 1000, maximum: 1.0e+13}
  flag: {type: [boolean, integer], enum: [true, false, 0, 1], default: false}
  distinct_wholes:
    type: [array, integer, string]
    items: {pattern: "^[0-9]{1,19}(([.][0-9]+)?[eE][+]?[0-9]{1,2}| *[.][.] *[0-9]{1,19})?$"}
    minItems: 1
    uniqueItems: true

  source:
    type: [object, string]
    properties:
      kind: {enum: [point, normal, uniform, sites]}
      position: {$ref: "#/$defs/number"}
      mean: {$ref: "#/$defs/number"}
      std: {$ref: "#/$defs/positive"}
      low: {$ref: "#/$defs/number"}
      high: {$ref: "#/$defs/number"}
      positions:
        type: [array, number]
        items: {$ref: "#/$defs/number"}
        minItems: 1
        maxItems: 1000
      weights:
        type: [array, number]
        items: {$ref: "#/$defs/number", minimum: 0}
    allOf:
      - if: {required: [kind], properties: {kind: {const: point}}}
        then: {propertyNames: {enum: [kind, position]}}
      - if: {required: [kind], properties: {kind: {const: normal}}}
        then: {propertyNames: {enum: [kind, mean, std]}, required: [std]}
      - if: {required: [kind], properties: {kind: {const: uniform}}}
        then: {propertyNames: {enum: [kind, low, high]}, required: [low, high]}
      - if: {required: [kind], properties: {kind: {const: sites}}}
        then: {propertyNames: {enum: [kind, positions, weights]}, required: [positions]}

  motion:
    description: How particles move between their resets.
    type: [object, string]
    required: [kind]
    properties:
      kind: {enum: [brownian, stable]}
      drift: {$ref: "#/$defs/number"}
      trap: {$ref: "#/$defs/number", minimum: 0}
      alpha: {$ref: "#/$defs/positive", maximum: 2}
    allOf:
      - if: {required: [kind], properties: {kind: {const: brownian}}}
        then: {propertyNames: {enum: [kind, drift, trap]}}
      - if: {required: [kind], properties: {kind: {const: stable}}}
        then: {propertyNames: {enum: [kind, alpha]}, required: [alpha]}

  clock:
    description: When particles reset. The mean interval is one over the rate.
    type: [object, string]
    required: [kind]
    properties:
      kind: {enum: [poisson, gamma, periodic, pareto]}
      shape: {$ref: "#/$defs/number", minimum: 0.01, maximum: 1.0e+6}
      tail: {$ref: "#/$defs/number", exclusiveMinimum: 1, maximum: 1.0e+6}
    allOf:
      - if: {required: [kind], properties: {kind: {enum: [poisson, periodic]}}}
        then: {propertyNames: {enum: [kind]}}
      - if: {required: [kind], properties: {kind: {const: gamma}}}
        then: {propertyNames: {enum: [kind, shape]}, required: [shape]}
      - if: {required: [kind], properties: {kind: {const: pareto}}}
        then: {propertyNames: {enum: [kind, tail]}, required: [tail]}

  network:
    description: A file, or a file with its options. docs/networks.md explains them.
    type: [object, string]
    additionalProperties: false
    required: [edges]
    properties:
      edges:
        description: The network's file. A relative path starts from the folder of the config file that names it.
        type: string
      hears_source:
        description: The nodes that copy the source, as one node, a list of nodes, or a rate for each node.
        additionalProperties: {$ref: "#/$defs/positive"}
        default: null
      direction:
        description: The meaning of an edge from a to b, which is influences (b copies a), copies (a copies b) or both.
        enum: [influences, copies, both, null]
        default: null
      columns:
        description: The columns with an edge's ends (or a node and its neighbours), by name or position from 1.
        items: {type: [integer, string], minimum: 1, maximum: 100000}
        type: [array, "null"]
        minItems: 2
      weight:
        description: The column (by name or position) or attribute that holds the rates. With auto it is looked for, and with none every rate is 1.
        type: [string, integer, boolean, "null"]
        default: auto
      normalise:
        description: Whether each node's rates to other nodes are scaled to sum to 1.
        $ref: "#/$defs/flag"
      drop_unreachable:
        description: Whether nodes that the source does not reach are left out.
        $ref: "#/$defs/flag"
      copy_noise:
        description: The standard deviation of the Gaussian error that each copy adds.
        $ref: "#/$defs/number"
        minimum: 0
        default: 0.0
      diffusion:
        description: D, as one number, a number for each node, or a file. The default is `model.diffusion`.
        type: [number, object, string, "null"]
        minimum: 1.0e-20
        maximum: 1.0e+20
        additionalProperties: {$ref: "#/$defs/positive"}
      source:
        description: The distribution of the source's draws. The default is `model.source`.
        $ref: "#/$defs/source"
      resets_per_particle:
        description: The length of each job's simulation, in resets per node. The default is `simulation.resets_per_particle`.
        $ref: "#/$defs/resets"
