package io.gatehouse.api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.ejb.admin.KeyAdmin;
import io.gatehouse.ejb.running.Forecast;
import io.gatehouse.ejb.running.RunningGateway;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.keys.KeyPurpose;
import io.gatehouse.persistence.keys.SharedKey;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.Optional;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponse;
import org.jspecify.annotations.Nullable;

/** Keys, the cache, explanations and the audit log. */
@RequestScoped
@Path("/v1")
@Produces(MediaType.APPLICATION_JSON)
@APIResponse(
        responseCode = "4XX",
        description = "Refused.",
        content = @Content(mediaType = Problem.TYPE, schema = @Schema(implementation = Problem.class)))
public class GatewayResource {
    @EJB
    GatewayAdmin gateway;

    @EJB
    KeyAdmin keys;

    public record Key(String purpose, int generation, String stage, Instant usedFrom, Instant neededUntil) {
        static Key of(SharedKey key) {
            return new Key(
                    key.purpose().toString(),
                    key.generation(),
                    key.stage().name().toLowerCase(Locale.ROOT),
                    key.usedFrom(),
                    key.neededUntil());
        }
    }

    public record Event(
            long id,
            Instant time,
            String kind,
            String actor,
            String address,
            String requestId,
            String action,
            String subject,
            String detail) {
        static Event of(AuditStore.Entry entry) {
            AuditEvent event = entry.event();
            return new Event(
                    entry.id(),
                    event.time(),
                    event.kind().name().toLowerCase(Locale.ROOT),
                    event.actor().name(),
                    event.actor().address(),
                    event.actor().requestId(),
                    event.action(),
                    event.subject(),
                    event.detail());
        }
    }

    @GET
    @Path("openapi.json")
    @Operation(summary = "Gives this document. It needs no token.")
    @APIResponse(responseCode = "200", description = "OpenAPI 3.1.")
    public Response description() {
        return Response.ok(requireNonNull(GatewayResource.class.getResourceAsStream("openapi.json")))
                .build();
    }

    @GET
    @Path("keys")
    @Operation(summary = "Lists the keys that all nodes share.")
    public Page<Key> sharedKeys(@BeanParam Paging paging) {
        return paging.ofAll(keys.sharedKeys().stream().map(Key::of).toList());
    }

    @POST
    @Path("keys/{purpose}/rotate")
    @Operation(summary = "Publishes a new signing, url, session or totp key.")
    public Key rotate(@PathParam("purpose") String purpose) {
        return Key.of(keys.rotate(ValueTypes.choice(KeyPurpose.class).parse(purpose)));
    }

    @GET
    @Path("cache")
    @Operation(summary = "Shows the use of this node's caches.")
    public Page<RunningGateway.CacheUse> caches(@BeanParam Paging paging) {
        return paging.ofAll(gateway.caches());
    }

    @DELETE
    @Path("cache")
    @Operation(summary = "Purges a URL or a path on all nodes; with a final * all that start so.")
    public void purge(@QueryParam("url") @Nullable String url) {
        gateway.purge(Problem.required(url, "url"));
    }

    @GET
    @Path("explain")
    @Operation(summary = "Says what would happen to a request of a user, or of nobody.")
    public Forecast explain(
            @QueryParam("url") @Nullable String url,
            @QueryParam("method") @Nullable String method,
            @QueryParam("user") @Nullable String user,
            @QueryParam("client") @Nullable String client) {
        return gateway.explain(
                requireNonNullElse(method, "GET"),
                Problem.required(url, "url"),
                requireNonNullElse(user, ""),
                requireNonNullElse(client, "127.0.0.1"));
    }

    @GET
    @Path("audit")
    @Operation(summary = "Lists the audit log, the latest first. q also finds a request id.")
    public Page<Event> audit(
            @QueryParam("q") @Nullable String text,
            @QueryParam("kind") @Nullable String kind,
            @QueryParam("from") @Nullable String from,
            @QueryParam("until") @Nullable String until,
            @BeanParam Paging paging) {
        AuditStore.Search search = new AuditStore.Search(
                requireNonNullElse(text, ""),
                Optional.ofNullable(kind).map(ValueTypes.choice(AuditEvent.Kind.class)::parse),
                Optional.ofNullable(from).map(GatewayResource::time),
                Optional.ofNullable(until).map(GatewayResource::time));
        return paging.of(
                gateway.events(search, paging.before(), paging.toFetch()).stream()
                        .map(Event::of)
                        .toList(),
                Event::id);
    }

    private static Instant time(String text) {
        try {
            return Instant.parse(text.matches("\\d{4}-.*") ? text : "");
        } catch (DateTimeParseException e) {
            throw Problem.refusal(400, "A time is written 2030-12-31T23:59:00Z.");
        }
    }
}
