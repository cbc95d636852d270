package io.gatehouse.config.model;

/** The largest request that is looked at. Sizes are in bytes. */
public record RequestLimits(int requestLine, int headerCount, int headerSize, long body) {
    public static final RequestLimits DEFAULT = new RequestLimits(16_384, 150, 32_768, Long.MAX_VALUE);
}
