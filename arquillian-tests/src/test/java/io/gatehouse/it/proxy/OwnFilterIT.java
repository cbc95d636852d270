package io.gatehouse.it.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.OwnClasses;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** A user's own filter sees the servlet API, whichever way the request came in. */
class OwnFilterIT extends GatewayTest {
    private static final String SOURCE = """
        import jakarta.servlet.*;
        import jakarta.servlet.http.*;
        import java.io.*;
        public class Shouting extends HttpFilter {
            protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
                    throws IOException, ServletException {
                if (request.getRequestURI().equals("/old")) {
                    request.getRequestDispatcher("/new/place").forward(request, response);
                    return;
                }
                var seen = new ByteArrayOutputStream();
                chain.doFilter(new HttpServletRequestWrapper(request) {
                    public String getRequestURI() { return "/wrapped" + super.getRequestURI(); }
                }, new HttpServletResponseWrapper(response) {
                    public void setContentLengthLong(long length) {}
                    public ServletOutputStream getOutputStream() {
                        return new ServletOutputStream() {
                            public void write(int next) { seen.write(next); }
                            public boolean isReady() { return true; }
                            public void setWriteListener(WriteListener listener) {}
                        };
                    }
                });
                response.getWriter().print(String.join(" ", seen.toString().toUpperCase(), request.getLocale().toString(),
                        request.getCharacterEncoding(), request.getProtocol(), "" + request.getLocalPort(),
                        "" + (request.getServletContext() != null), response.encodeURL("/x"),
                        "" + (request.getAttribute("jakarta.servlet.request.cipher_suite") != null)));
            }
        }""";

    @Test
    void wrappersAndForwardsWork() throws IOException {
        OwnClasses.compile(gateway.config, "Shouting", SOURCE);
        gateway.serve(new Site().with("Shouting").tracer("inner", "/new/*").app(backend));
        assertThat(client.send(
                                "POST",
                                "/a",
                                "body",
                                "Accept-Language: fr;q=0.5, de-CH",
                                "Content-Type: text/plain;charset=ISO-8859-1")
                        .body())
                .isEqualTo("OK de_CH ISO-8859-1 HTTP/1.1 " + gateway.httpsPort + " true /x true");
        assertThat(backend.last().target() + " " + backend.last().body()).isEqualTo("/wrapped/a body");
        Message forwarded = received(client.get("/old?q=1"));
        assertThat(forwarded.target() + " " + forwarded.header("X-Trail")).isEqualTo("/new/place?q=1 inner");
    }
}
