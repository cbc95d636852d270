package io.gatehouse.web.core.exchange;

import jakarta.servlet.ServletException;
import java.io.IOException;

/** The rest of a request's way. */
@FunctionalInterface
public interface Next {
    void proceed() throws IOException, ServletException;
}
