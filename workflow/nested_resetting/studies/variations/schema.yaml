# The study's part of the configuration. pipeline/configuration/schema.yaml explains the layout.
properties:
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
        x-replaced-whole: true
        propertyNames: {title: a variation's name, pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,99}$"}
        additionalProperties:
          type: object
          additionalProperties: false
          minProperties: 1
          properties:
            motion: {$ref: "#/$defs/motion"}
            clock: {$ref: "#/$defs/clock"}
            jump: {$ref: "#/$defs/jump"}
        default:
          drift: {motion: {kind: brownian, drift: 0.5}}
          trap: {motion: {kind: brownian, trap: 0.2}}
          levy_flight: {motion: {kind: stable, alpha: 1.5}}
          periodic: {clock: {kind: periodic}}
          heavy_tailed: {clock: {kind: pareto, tail: 3.5}}
          partial: {jump: {kind: partial, fraction: 0.5}}
          shared: {clock: {kind: shared}}
