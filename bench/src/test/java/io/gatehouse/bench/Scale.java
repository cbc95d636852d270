package io.gatehouse.bench;

/** The property bench.scale, which multiplies warm-up, rounds and their length. */
final class Scale {
    private static final double FACTOR = Double.parseDouble(System.getProperty("bench.scale", "1"));

    private Scale() {}

    /** At least one. */
    static int of(int usual) {
        return Math.max(1, (int) Math.round(usual * FACTOR));
    }

    static boolean isShortened() {
        return FACTOR < 1;
    }
}
