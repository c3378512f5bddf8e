"""Writes a llama model of one layer with random weights and a byte vocabulary. Usage: tiny-model.py FILE

It says nothing sensible, but an inference server treats it as any other model: it applies a chat template, counts
tokens and enforces a grammar.
"""

import sys

import gguf
import numpy as np

WIDTH, HIDDEN, HEADS = 64, 128, 4

special = [("<unk>", gguf.TokenType.UNKNOWN), ("<s>", gguf.TokenType.CONTROL), ("</s>", gguf.TokenType.CONTROL)]
vocabulary = special + [(f"<0x{byte:02X}>", gguf.TokenType.BYTE) for byte in range(256)]

writer = gguf.GGUFWriter(sys.argv[1], "llama")
writer.add_context_length(8192)
writer.add_embedding_length(WIDTH)
writer.add_feed_forward_length(HIDDEN)
writer.add_block_count(1)
writer.add_head_count(HEADS)
writer.add_head_count_kv(HEADS)
writer.add_layer_norm_rms_eps(1e-5)
writer.add_rope_dimension_count(WIDTH // HEADS)
writer.add_tokenizer_model("llama")
writer.add_token_list([text for text, _ in vocabulary])
writer.add_token_types([kind for _, kind in vocabulary])
writer.add_token_scores([0.0] * len(vocabulary))
writer.add_add_space_prefix(False)
writer.add_unk_token_id(0)
writer.add_bos_token_id(1)
writer.add_eos_token_id(2)

random = np.random.default_rng(0)


def draw(*shape):
    return random.normal(0, 0.02, shape).astype(np.float32)


# Every token's first coordinate is large, so the first column of the output layer is a fixed liking for each token.
# The model likes letters, which keeps a free reply valid UTF-8 and running to the token limit. Under a grammar it takes the
# first chance to close a string, a list or an object.
embedding, output = draw(len(vocabulary), WIDTH), draw(len(vocabulary), WIDTH)
embedding[:, 0] = 1
output[:, 0] = -3
for characters, liking in [(b"abcdefghijklmnopqrstuvwxyz0123456789{[:,", 0), (b'"]}', 0.3)]:
    output[[len(special) + byte for byte in characters], 0] = liking

writer.add_tensor("token_embd.weight", embedding)
writer.add_tensor("output.weight", output)
for name in ["output_norm", "blk.0.attn_norm", "blk.0.ffn_norm"]:
    writer.add_tensor(f"{name}.weight", np.ones(WIDTH, np.float32))
for name in ["attn_q", "attn_k", "attn_v", "attn_output"]:
    writer.add_tensor(f"blk.0.{name}.weight", draw(WIDTH, WIDTH))
for name, shape in [("ffn_gate", (HIDDEN, WIDTH)), ("ffn_up", (HIDDEN, WIDTH)), ("ffn_down", (WIDTH, HIDDEN))]:
    writer.add_tensor(f"blk.0.{name}.weight", draw(*shape))

writer.write_header_to_file()
writer.write_kv_data_to_file()
writer.write_tensors_to_file()
writer.close()
