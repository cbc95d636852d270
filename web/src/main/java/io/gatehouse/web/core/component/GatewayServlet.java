package io.gatehouse.web.core.component;

import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.Exchange;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletConfig;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A servlet that works on the {@link Exchange}. One that only serves other components answers requests with 404. */
public interface GatewayServlet extends Servlet {

    default void serve(Exchange exchange) throws IOException, ServletException {
        throw new Refusal(404, "There is nothing at this address.");
    }

    /** What a path may hold to reach it. */
    default PathRules pathRules() {
        return PathRules.STRICT;
    }

    /** The spellings of a separator that back ends disagree on. */
    record PathRules(boolean encodedSlashes, boolean encodedBackslashes, boolean mergesSlashes) {
        public static final PathRules STRICT = new PathRules(false, false, true);
    }

    @Override
    default void service(ServletRequest request, ServletResponse response) throws IOException, ServletException {
        serve(Exchange.of(request));
    }

    @Override
    default void init(ServletConfig config) {}

    @Override
    default @Nullable ServletConfig getServletConfig() {
        return null;
    }

    @Override
    default String getServletInfo() {
        return getClass().getSimpleName();
    }

    @Override
    default void destroy() {}
}
