package io.gatehouse.api;

import io.gatehouse.ejb.admin.SessionAdmin;
import io.gatehouse.ejb.running.Sessions;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponse;
import org.jspecify.annotations.Nullable;

/** Sessions, without their values. */
@RequestScoped
@Path("/v1/sessions")
@Produces(MediaType.APPLICATION_JSON)
@APIResponse(
        responseCode = "4XX",
        description = "Refused.",
        content = @Content(mediaType = Problem.TYPE, schema = @Schema(implementation = Problem.class)))
public class SessionResource {
    @EJB
    SessionAdmin admin;

    private static final int MOST = 5000;

    @GET
    @Operation(summary = "Lists the latest 5,000 sessions, of all users or of one.")
    public Page<Sessions.Summary> list(@QueryParam("user") @Nullable String user, @BeanParam Paging paging) {
        int count = Math.min(MOST, paging.offset() + paging.toFetch());
        return paging.ofAll(user == null ? admin.search("", count) : admin.of(user, count));
    }

    @GET
    @Path("{id}")
    @Operation(summary = "Shows a session.")
    public Sessions.Summary get(@PathParam("id") String id) {
        return admin.find(id.replace("\0", "")).orElseThrow(() -> Problem.refusal(404, "There is no such session."));
    }

    @DELETE
    @Path("{id}")
    @Operation(summary = "Ends a session.")
    public void end(@PathParam("id") String id) {
        admin.end(get(id).id());
    }
}
