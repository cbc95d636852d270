package io.gatehouse.markup;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Decides what becomes of the URLs of one page. */
@FunctionalInterface
public interface Links {
    /** URLs beyond this many characters are left alone; no request could carry them. */
    int MAX_LENGTH = 8192;

    /** What to write instead; null to leave it. {@code charset} is the one in which a browser sends its query. */
    @Nullable
    String rewrite(String url, Charset charset);
}
