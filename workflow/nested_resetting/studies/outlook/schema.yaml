# The study's part of the configuration. pipeline/configuration/schema.yaml explains the layout.
properties:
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
