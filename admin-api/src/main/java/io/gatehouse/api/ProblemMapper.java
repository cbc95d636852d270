package io.gatehouse.api;

import io.gatehouse.ejb.admin.Fault;
import jakarta.json.bind.JsonbException;
import jakarta.ws.rs.ProcessingException;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.ExceptionMapper;
import jakarta.ws.rs.ext.Provider;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Turns every failure into problem+json. */
@Provider
public class ProblemMapper implements ExceptionMapper<Exception> {
    private static final Logger LOG = Logger.getLogger(ProblemMapper.class.getName());

    @Override
    public Response toResponse(Exception failure) {
        if (failure instanceof WebApplicationException refusal
                && refusal.getResponse().hasEntity()) {
            return refusal.getResponse();
        }
        Fault fault = Fault.behind(failure).or(() -> inRequest(failure)).orElseGet(() -> {
            LOG.log(Level.SEVERE, "A call of the admin API has failed.", failure);
            return new Fault(500, "The gateway has failed. Its log says why.");
        });
        return (failure instanceof WebApplicationException refusal
                        ? Response.fromResponse(refusal.getResponse())
                        : Response.noContent())
                .status(fault.status())
                .type(Problem.TYPE)
                .entity(Problem.json(fault.status(), fault.text()))
                .build();
    }

    /** The parser's own words could quote a password. */
    private static Optional<Fault> inRequest(Exception failure) {
        if (failure instanceof WebApplicationException refusal) {
            int status = refusal.getResponse().getStatus();
            return Optional.of(new Fault(
                    status,
                    status == 415
                            ? "The body must be application/json."
                            : "The API has no such call. See v1/openapi.json."));
        }
        return failure instanceof ProcessingException || failure instanceof JsonbException
                ? Optional.of(new Fault(400, "The body is not JSON of the form that v1/openapi.json gives."))
                : Optional.empty();
    }
}
