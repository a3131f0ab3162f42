#!/usr/bin/env bash
# Fails if the public API is not the one in api/listing.txt. With --add, new items are put in that file.
source "$(dirname "$0")/common.sh"
export LC_ALL=C
target="${CARGO_TARGET_DIR:-$PWD/target}"

# rustdoc's JSON is unstable. Allowing that for cargo too would build every dependency again.
mkdir -p "$target/api"
printf '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc -Z unstable-options --output-format json "$@"\n' >"$target/api/rustdoc"
chmod +x "$target/api/rustdoc"
rm -rf "$target/doc/bevy_hyperfractal"{,.json}
RUSTDOC="$target/api/rustdoc" cargo doc --locked --workspace --lib --no-deps

now="$target/api/listing.txt"
{
    cargo run --locked --quiet --manifest-path api/Cargo.toml --target-dir "$target/api" -- "$target/doc/bevy_hyperfractal.json" |
        # Where other crates define their types varies with the platform, and derives add helper traits
        # and private types. How many private fields a tuple has is no promise.
        # Of the automatic traits, only Send and Sync are promised.
        sed -E 's/\b(core|alloc|std|glam|bevy_[a-z]+)(::[a-z_0-9]+)*:://g; s/ where Query<.*//; s/\(_(, _)+\)$/(_)/' |
        grep -vE '^impl(<.*>)? (!|Freeze |(Unsafe)?Unpin |(Ref)?UnwindSafe )' |
        grep -vE '^impl (StructuralPartialEq|PartialReflect|GetTypeRegistration|Typed|TypePath|Struct|TupleStruct|Enum) |prelude::[A-Za-z]+(<.*>)?::|impl.* prelude::'
    sed -n '/^\[features]/,/^\[dependencies]/s/^\([a-z_]*\) = .*/feature \1/p' Cargo.toml
} | sort -u >"$now"

if comm -23 api/listing.txt "$now" | grep .; then
    echo "These are gone or changed, which breaks programs written against a release." >&2
    exit 1
elif [[ ${1:-} == --add ]]; then
    cp "$now" api/listing.txt
elif comm -13 api/listing.txt "$now" | grep .; then
    echo "These are new. If they are to stay for good, run scripts/api.sh --add." >&2
    exit 1
fi
