package io.gatehouse.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.ejb.admin.SessionAdmin;
import io.gatehouse.ejb.admin.UserAdmin;
import io.gatehouse.persistence.users.PasswordLinks;
import io.gatehouse.persistence.users.UserDirectory;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponse;
import org.jspecify.annotations.Nullable;

/** The gateway's own users. */
@RequestScoped
@Path("/v1/users")
@Produces(MediaType.APPLICATION_JSON)
@APIResponse(
        responseCode = "4XX",
        description = "Refused.",
        content = @Content(mediaType = Problem.TYPE, schema = @Schema(implementation = Problem.class)))
public class UserResource {
    @EJB
    UserAdmin admin;

    @EJB
    SessionAdmin sessions;

    public record User(
            String name, List<String> groups, boolean disabled, boolean locked, boolean authenticator, int passkeys) {}

    /** Without a password, the user needs a link. */
    public record NewUser(
            @Nullable String name,
            @Nullable String password,
            @Nullable List<String> groups) {}

    /** What is missing stays. */
    public record UserChange(
            @Nullable String password,
            @Nullable List<String> groups,
            @Nullable Boolean disabled) {}

    public record Link(String path) {}

    @GET
    @Operation(summary = "Lists the users whose name holds q, of one group or all.")
    public Page<User> list(
            @QueryParam("q") @Nullable String text,
            @QueryParam("group") @Nullable String group,
            @BeanParam Paging paging) {
        return paging.of(shown(admin.search(
                requireNonNullElse(text, ""),
                requireNonNullElse(group, "").replace("\0", ""),
                paging.offset(),
                paging.toFetch())));
    }

    private List<User> shown(List<UserDirectory.Account> accounts) {
        Set<String> locked = admin.lockedAmong(
                accounts.stream().map(UserDirectory.Account::name).toList());
        return accounts.stream()
                .map(account -> new User(
                        account.name(),
                        account.groups(),
                        account.disabled(),
                        locked.contains(account.name()),
                        account.hasAuthenticator(),
                        account.passkeys()))
                .toList();
    }

    @POST
    @Operation(summary = "Adds a user.")
    @Consumes(MediaType.APPLICATION_JSON)
    @APIResponse(responseCode = "201", content = @Content(schema = @Schema(implementation = User.class)))
    public Response add(@Nullable NewUser body) {
        NewUser user = Problem.required(body, "a body");
        if (admin.find(Problem.required(user.name, "a name")).isPresent()) {
            throw Problem.refusal(409, "The user exists already.");
        }
        String name = admin.add(
                Problem.required(user.name, "a name"),
                requireNonNullElse(user.password, ""),
                Problem.names(user.groups));
        return Response.created(
                        URI.create("v1/users/" + URLEncoder.encode(name, UTF_8).replace("+", "%20")))
                .entity(get(name))
                .build();
    }

    @GET
    @Path("{name}")
    @Operation(summary = "Shows a user.")
    public User get(@PathParam("name") String name) {
        return shown(List.of(admin.find(name).orElseThrow(() -> Problem.refusal(404, "There is no such user."))))
                .get(0);
    }

    @PATCH
    @Path("{name}")
    @Operation(summary = "Sets a user's password, groups or state.")
    @Consumes({MediaType.APPLICATION_JSON, "application/merge-patch+json"})
    public User change(@PathParam("name") String name, @Nullable UserChange body) {
        UserChange change = Problem.required(body, "a body");
        admin.change(
                get(name).name,
                Optional.ofNullable(change.password),
                Optional.ofNullable(change.groups).map(Problem::names),
                Optional.ofNullable(change.disabled));
        return get(name);
    }

    @DELETE
    @Path("{name}")
    @Operation(summary = "Removes a user, and ends their sessions.")
    public void remove(@PathParam("name") String name) {
        admin.remove(get(name).name);
    }

    @DELETE
    @Path("{name}/lock")
    @Operation(summary = "Forgets a user's failed logins.")
    public void unlock(@PathParam("name") String name) {
        admin.unlock(get(name).name);
    }

    @DELETE
    @Path("{name}/authenticator")
    @Operation(summary = "Removes a user's authenticator and recovery codes.")
    public void resetAuthenticator(@PathParam("name") String name) {
        admin.resetAuthenticator(get(name).name);
    }

    @DELETE
    @Path("{name}/passkeys")
    @Operation(summary = "Removes a user's passkeys.")
    public void removePasskeys(@PathParam("name") String name) {
        admin.removePasskeys(get(name).name);
    }

    @DELETE
    @Path("{name}/sessions")
    @Operation(summary = "Ends the sessions of a user of any realm.")
    public void endSessions(@PathParam("name") String name) {
        sessions.endAllOf(name);
    }

    @POST
    @Path("{name}/link")
    @Operation(summary = "Makes a one-time link, for a public host, by which the user sets a password.")
    public Link link(@PathParam("name") String name, @QueryParam("hours") @Nullable String hours) {
        return new Link(admin.makeLink(
                get(name).name,
                hours == null
                        ? PasswordLinks.USUAL_HOURS
                        : ValueTypes.integer(1, PasswordLinks.MOST_HOURS).parse(hours)));
    }
}
