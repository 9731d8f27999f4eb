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
