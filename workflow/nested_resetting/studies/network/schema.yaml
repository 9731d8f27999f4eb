# The study's part of the configuration. pipeline/configuration/schema.yaml explains the layout.
properties:
  networks:
    description: The networks by name, or a list of files. Each network of a list is named after its file.
    type: [object, array, string, "null"]
    default: {}
    maxProperties: 100
    propertyNames: {title: a network's name, pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,99}$"}
    additionalProperties: {$ref: "#/$defs/network"}

$defs:
  network:
    description: A file, or a file with its options. docs/networks.md explains them.
    type: [object, string]
    x-short-for: edges
    additionalProperties: false
    required: [edges]
    properties:
      edges:
        description: The network's file. A relative path starts from the folder of the config file that names it.
        type: string
        x-file: true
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
        x-file: true
        minimum: 1.0e-20
        maximum: 1.0e+20
        additionalProperties: {$ref: "#/$defs/positive"}
      source:
        description: The distribution of the source's draws. The default is `model.source`.
        $ref: "#/$defs/source"
      resets_per_particle:
        description: The length of each job's simulation, in resets per node. The default is `simulation.resets_per_particle`.
        $ref: "#/$defs/resets"
