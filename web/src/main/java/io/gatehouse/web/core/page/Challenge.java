package io.gatehouse.web.core.page;

import jakarta.servlet.http.HttpServletResponse;

/** HTTP demands that a 401 names a way to authenticate, and some clients fail on one that does not. */
public final class Challenge {
    private static final String HEADER = "WWW-Authenticate";

    private Challenge() {}

    /** Names a scheme of our own, for which browsers show no dialog, unless the response names one already. */
    public static void addIfDue(HttpServletResponse response, int status) {
        if (status == HttpServletResponse.SC_UNAUTHORIZED && !response.containsHeader(HEADER)) {
            response.setHeader(HEADER, "Gatehouse");
        }
    }
}
