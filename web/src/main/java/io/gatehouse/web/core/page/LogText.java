package io.gatehouse.web.core.page;

/** Keeps a client's text from forging or flooding log lines. */
public final class LogText {
    private static final int MAX_LENGTH = 1000;

    private LogText() {}

    public static String of(String text) {
        return text.substring(0, Math.min(text.length(), MAX_LENGTH)).replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?");
    }
}
