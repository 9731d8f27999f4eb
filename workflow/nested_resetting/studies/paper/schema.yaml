# The study's part of the configuration. pipeline/configuration/schema.yaml explains the layout.
properties:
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
