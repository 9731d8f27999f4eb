# The settings that all studies share, as a JSON Schema. `schema.py` adds the sections in each of our
# studies' schema.yaml, and the definitions `source`, `motion` and `clock` from the kinds' own files.
#
# Three further words tell the workflow how to treat a value:
#   x-short-for: KEY    A single value may stand for the mapping {KEY: value}.
#   x-file              Text here is the path of a file, which must exist.
#   x-replaced-whole    A later config file replaces this mapping, instead of being merged into it.
$schema: https://json-schema.org/draft/2020-12/schema
title: Settings of nested-resetting
description: >-
  Every key, with its default and its limits. Where a key lists several types, the first is the
  real one. The others allow short forms, such as "1e6" for a number or 1..100 for a list, which
  the workflow converts to the first type before it validates.
type: object
additionalProperties: false

properties:
  merge:
    description: >-
      If this is false, each setting in this file replaces the earlier value whole. Otherwise a
      mapping is merged into the earlier one, key by key.
    type: [boolean, string]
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
      formats:
        description: The formats in which each figure is written, beside PDF and PNG.
        type: [array, string]
        items: {enum: [eps, svg, pdf, png]}
        uniqueItems: true
        default: []
      style:
        description: A Matplotlib style file, whose settings are laid over ours.
        type: [string, "null"]
        x-file: true
        default: null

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
    description: The distribution from which a copy of the source is drawn.
    properties: {kind: {default: point}}
  motion:
    description: How particles move between their resets.
    required: [kind]
  clock:
    description: When particles reset. The mean interval is one over the rate.
    required: [kind]
  jump:
    description: Where a particle lands when it resets.
    required: [kind]
