package io.gatehouse.web.core.exchange;

import io.gatehouse.http.RequestTarget;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.IOException;

/** Lets a user's filter or servlet move the request to another path of its context. That path's filters still run. */
record Forward(Exchange exchange, String path) implements RequestDispatcher {
    @Override
    public void forward(ServletRequest request, ServletResponse response) throws ServletException, IOException {
        response.resetBuffer();
        RequestTarget from = exchange.target();
        String base = path.startsWith("/")
                ? exchange.placement().contextPath()
                : from.rawPath().substring(0, from.rawPath().lastIndexOf('/') + 1);
        String[] parts = path.split("\\?", 2);
        exchange.setTarget(RequestTarget.parse(base + parts[0], parts.length == 2 ? parts[1] : from.query()));
        RemainingChain.of(exchange).doFilter(request, response);
    }

    @Override
    public void include(ServletRequest request, ServletResponse response) throws ServletException {
        throw new ServletException("The gateway cannot include one response in another.");
    }
}
