# The study's part of the configuration. pipeline/configuration/schema.yaml explains the layout.
properties:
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
      reset_rates:
        description: A reset rate for each particle of the second figure, in place of equal rates.
        type: array
        items: {type: number, minimum: 1.0e-20, maximum: 1.0e+20}
        maxItems: 32
        default: []
