package io.gatehouse.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.ReasonPhrases;
import jakarta.json.Json;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A refusal, as RFC 9457 has it. */
public record Problem(String title, int status, String detail) {
    static final String TYPE = "application/problem+json";

    static WebApplicationException refusal(int status, String detail) {
        return new WebApplicationException(
                Response.status(status).type(TYPE).entity(json(status, detail)).build());
    }

    static String json(int status, String detail) {
        return Json.createObjectBuilder()
                .add("title", ReasonPhrases.of(status).orElse("Refused"))
                .add("status", status)
                .add("detail", detail)
                .build()
                .toString();
    }

    /** For a request that no resource gets. */
    static void send(HttpServletResponse response, int status, String detail) throws IOException {
        response.setStatus(status);
        response.setContentType(TYPE);
        response.getOutputStream().write(json(status, detail).getBytes(UTF_8));
        response.getOutputStream().close();
    }

    /** JSON leaves out what it likes. */
    static <T> T required(@Nullable T value, String name) {
        if (value == null) {
            throw refusal(400, "The request needs " + name + ".");
        }
        return value;
    }

    static List<String> names(@Nullable List<String> given) {
        return requireNonNullElse(given, List.<String>of()).stream()
                .map(name -> required(name, "names, and not null"))
                .toList();
    }

    static byte[] decoded(@Nullable String base64) {
        try {
            return Base64.getDecoder()
                    .decode(required(base64, "a file in Base64").replaceAll("\\s", ""));
        } catch (IllegalArgumentException e) {
            throw refusal(400, "A file is not in Base64.");
        }
    }
}
