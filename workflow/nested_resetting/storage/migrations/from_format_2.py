"""Format 2 had a choice of generator, and a kind of file for each of three of our functions."""

from nested_resetting.storage.hdf5 import GENERATOR, Content

# The parameters of these kinds are the function's arguments, with a chain under the key "model".
_FUNCTIONS = {
    "lineages": "paper.lineages.trace",
    "relaxation": "dynamics.relaxation.relax",
    "outlook": "outlook.questions.explore",
}


def upgrade(content: Content) -> None:
    parameters = content.parameters
    if (generator := parameters.pop("generator", GENERATOR)) != GENERATOR:
        content.versions["generator"] = generator
    if content.kind in _FUNCTIONS:
        chain = {"chain": {"model": parameters.pop("model")}} if "model" in parameters else {}
        content.parameters = {"function": _FUNCTIONS[content.kind], "arguments": chain | parameters}
        content.kind = "observations"
    elif parameters.get("function") == "variations.simulations.measure":
        # Today's estimates are those of `unbiased`, so it is the others that need a mark.
        was_unbiased = parameters["arguments"].pop("unbiased", False)
        parameters["arguments"] |= {} if was_unbiased else {"unbiased": False}
