"""Synthetic stand-ins for the English corpora: sentences from a small grammar.

Many words are both noun and verb, the vocabulary has a long tail, and some tags are
wrong, so context helps and no model is perfect. It has only some eighty real
words, so a model trained on it cannot label ordinary English.
"""

import random
import tomllib
from pathlib import Path

from crfteach.data._document import Sentence

_LEXICON = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
_TAG_NOISE = 0.1


def chunked_sentences(count: int, seed: int = 0) -> list[Sentence]:
    """Generate sentences of (word, tag, chunk label) rows."""
    grammar = _Grammar(seed)
    return [grammar.sentence() for _ in range(count)]


def entity_sentences(count: int, seed: int = 0) -> list[Sentence]:
    """Generate sentences of (word, label) rows, naming people, organisations and places."""
    grammar, sentences = _Grammar(seed), []
    for _ in range(count):
        rows: Sentence = []
        for word, tag, _ in grammar.sentence():
            rows += grammar.entity() if tag == "NNP" else [(word, "O")]
        if grammar.chance(0.1):  # as on the web, some writers use no capitals
            rows = [(word.lower(), label) for word, label in rows]
        sentences.append(rows)
    return sentences


class _Grammar:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def sentence(self) -> Sentence:
        rows = self.clause()
        if self.chance(0.25):
            rows = [*self.prepositional(), (",", ",", "O"), *rows]
        if self.chance(0.2):
            rows += [("and", "CC", "O"), *self.clause()]
        elif self.chance(0.2):
            rows += [(self.pick("that because after"), "IN", "B-SBAR"), *self.clause()]
        word, tag, label = rows[0]
        return [(word[0].upper() + word[1:], tag, label), *rows[1:], (".", ".", "O")]

    def clause(self) -> Sentence:
        rows = self.noun_phrase()
        if self.chance(0.3):
            rows += self.prepositional()
        if self.chance(0.1):
            return [*rows, ("is", "VBZ", "B-VP"), *self.chunk("ADJP", ["JJ"])]
        rows += self.chunk("VP", self.pick("VBZ VBD VBD VB MD+VB MD+RB+VB").split("+"))
        # With two objects, only a guess can say where the first one ends.
        for _ in range(self.random.choice([0, 1, 1, 1, 1, 1, 1, 2])):
            rows += self.noun_phrase()
        if self.chance(0.1):
            rows += [("and", "CC", "O"), *self.noun_phrase()]
        if self.chance(0.1):
            rows += [*self.chunk("VP", ["VBG"]), *self.noun_phrase()]
        while self.chance(0.35):
            rows += self.prepositional()
        return rows + (self.chunk("ADVP", ["RB"]) if self.chance(0.2) else [])

    def prepositional(self) -> Sentence:
        return self.chunk("PP", ["IN"]) + self.noun_phrase()

    def noun_phrase(self) -> Sentence:
        if self.chance(0.25):
            return self.chunk("NP", self.pick("PRP PRP NNP NNP+NNP").split("+"))
        tags = [self.pick("DT DT DT DT CD")] if self.chance(0.7) else []
        while self.chance(0.4):
            tags.append(self.pick("JJ JJ JJ JJ NN NN VBN VBG"))
        rows = self.chunk("NP", [*tags, self.pick("NN NN NNS")])
        if self.chance(0.04):
            rows += [("and", "CC", "I-NP"), (*self.token("NNS"), "I-NP")]
        return rows

    def entity(self) -> Sentence:
        """Return a rare name. Only its neighbours, if it has them, tell its kind."""
        kind = self.pick("PER ORG LOC")
        before, ending = _LEXICON["before"][kind], _LEXICON["last"][kind]
        rows: Sentence = [(self.pick(before), "O")] if self.chance(0.7) else []
        rows.append((self.rare_word("NNP"), f"B-{kind}"))
        if self.chance(0.5):
            rows.append((self.pick(ending), f"I-{kind}"))
        return rows

    def chunk(self, kind: str, tags: list[str]) -> Sentence:
        return [
            (*self.token(tag), f"{'I' if position else 'B'}-{kind}")
            for position, tag in enumerate(tags)
        ]

    def token(self, tag: str) -> tuple[str, str]:
        """Return a word of this kind, and the tag that a fallible tagger gives it."""
        base = tag[:2] if tag in _LEXICON["endings"] else tag
        if base in ("NN", "VB", "JJ", "NNP") and self.chance(0.4):
            word = self.rare_word(base)
        else:
            word = self.pick(_LEXICON["common"][base])
        ending = _LEXICON["endings"].get(tag, "")
        word = (word.removesuffix("e") if len(ending) > 1 else word) + ending
        if tag in _LEXICON["confused"] and self.chance(_TAG_NOISE):
            tag = self.pick(_LEXICON["confused"][tag])
        return word, tag

    def rare_word(self, tag: str) -> str:
        """Spell out a rank drawn from a Zipf-like law, so that most words are rare."""
        rank = int(5000 ** self.random.random()) * 4 + ("NN", "VB", "JJ", "NNP").index(tag)
        word = ""
        while rank:
            rank, digit = divmod(rank, 40)
            word += "bdgklmpt"[digit % 8] + "aeiou"[digit // 8]
        return word.capitalize() + "n" if tag == "NNP" else word + "n"

    def pick(self, choices: str) -> str:
        return self.random.choice(choices.split())

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability
