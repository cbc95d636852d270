package io.gatehouse.api;

import io.gatehouse.ejb.admin.CallerAddress;
import io.gatehouse.ejb.admin.ConsoleLink;
import io.gatehouse.ejb.admin.Fault;
import io.gatehouse.ejb.admin.GatewayAdmin;
import jakarta.ejb.EJB;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** Bounds each call, tells the beans where it comes from, and has one that they deny audited. */
public class ApiFilter extends HttpFilter {
    private static final long serialVersionUID = 1L;
    private static final long MAX_BODY = 24 << 20;

    @EJB
    transient GatewayAdmin gateway;

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        response.setHeader("Cache-Control", "no-store");
        response.setHeader("X-Content-Type-Options", "nosniff");
        if (request.getContentLengthLong() > MAX_BODY || request.getHeader("Transfer-Encoding") != null) {
            Problem.send(
                    response,
                    request.getContentLengthLong() < 0 ? 411 : 413,
                    "A body needs a Content-Length of up to 24 MB.");
            return;
        }
        CallerAddress.set(ConsoleLink.addressOf(request));
        try {
            chain.doFilter(request, response);
            if (response.getStatus() == Fault.DENIED.status()) {
                gateway.noteDenied(request.getRequestURI());
            }
        } finally {
            CallerAddress.clear();
        }
    }
}
