package io.gatehouse.edge.server;

import io.gatehouse.http.HeaderText;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;

/** The Date header's value, which is made once a second. */
record CurrentDate(long second, String value) {
    private static final AtomicReference<CurrentDate> LATEST = new AtomicReference<>(new CurrentDate(0, ""));

    static String text() {
        long now = System.currentTimeMillis() / 1000;
        CurrentDate latest = LATEST.get();
        if (latest == null || latest.second != now) {
            latest = new CurrentDate(now, HeaderText.date(Instant.ofEpochSecond(now)));
            LATEST.set(latest);
        }
        return latest.value;
    }
}
