package io.gatehouse.api;

import io.gatehouse.ejb.admin.UserAdmin;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponse;
import org.jspecify.annotations.Nullable;

/** The groups of the gateway's own users. */
@RequestScoped
@Path("/v1/groups")
@Produces(MediaType.APPLICATION_JSON)
@APIResponse(
        responseCode = "4XX",
        description = "Refused.",
        content = @Content(mediaType = Problem.TYPE, schema = @Schema(implementation = Problem.class)))
public class GroupResource {
    @EJB
    UserAdmin admin;

    public record Group(String name, long members) {}

    public record NewGroup(@Nullable String name) {}

    @GET
    @Operation(summary = "Lists the groups.")
    public Page<Group> list(@BeanParam Paging paging) {
        return paging.of(admin.groups(paging.offset(), paging.toFetch()).stream()
                .map(group -> new Group(group.name(), group.members()))
                .toList());
    }

    @POST
    @Operation(summary = "Adds a group.")
    @Consumes(MediaType.APPLICATION_JSON)
    @APIResponse(responseCode = "201", description = "Added.")
    public Response add(@Nullable NewGroup body) {
        admin.addGroup(Problem.required(Problem.required(body, "a body").name, "a name"));
        return Response.status(201).build();
    }

    @DELETE
    @Path("{name}")
    @Operation(summary = "Removes a group that has no members.")
    public void remove(@PathParam("name") String name) {
        admin.removeGroup(name.replace("\0", ""));
    }
}
