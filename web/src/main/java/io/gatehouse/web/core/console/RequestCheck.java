package io.gatehouse.web.core.console;

import io.gatehouse.http.Origin;
import io.gatehouse.http.RequestTarget;
import java.util.Optional;

/** A filter that can tell from a request's first line that it would refuse it. */
public interface RequestCheck {
    /** The status and the reason. */
    Optional<String> refusalOf(Origin origin, String method, RequestTarget target);
}
