package io.gatehouse.web.feature.lua;

import org.jspecify.annotations.Nullable;

/** A script's function for a body. */
@FunctionalInterface
interface ChunkFunction {
    /** Each character of {@code chunk} stands for a byte; null ends the body. */
    byte[] apply(@Nullable String chunk);
}
