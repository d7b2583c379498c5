"""Pretrained transformers for the chapters, from Hugging Face's hub or from a folder."""

from typing import Any


def load_pretrained(name: str, kind: str = "AutoModel") -> tuple[Any, Any]:
    """Return a tokenizer and a frozen model, or print what is missing and return two Nones.

    kind names the class of ``transformers`` that loads the model.
    """
    try:
        import huggingface_hub
        import torch
        import transformers

        huggingface_hub.logging.set_verbosity_error()
        transformers.logging.set_verbosity_error()
        model = getattr(transformers, kind).from_pretrained(name).to(torch.float32)
        return transformers.AutoTokenizer.from_pretrained(name), model.requires_grad_(False)
    except ImportError:
        cure = "run `pip install torch transformers` (in a notebook, `%pip`), and restart"
        print(f"NOTICE: {name} needs the extra `neural`: {cure}.")
    except OSError:
        cure = "check its name, connect to the internet, and try again"
        print(f"NOTICE: {name} could not be downloaded: {cure}.")
    print("Until then, the cells that need the model do nothing.")
    return None, None
