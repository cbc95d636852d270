<?xml version="1.0" encoding="UTF-8"?>
<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="https://jakarta.ee/xml/ns/jakartaee https://jakarta.ee/xml/ns/jakartaee/web-app_6_0.xsd"
    version="6.0">
  <!-- Set GATEHOUSE_TOKEN_CERTIFICATES to a file with the output of "gatehouse token certificate". -->
  <listener>
    <listener-class>io.gatehouse.realm.container.TokenAuthentication</listener-class>
  </listener>
  <context-param>
    <param-name>gatehouse.token.realm</param-name>
    <param-value>default</param-value>
  </context-param>
  <!-- The gateway's auth.xml needs a TokenAssembler with <TokenSpec audience="token-example"/>. -->
  <context-param>
    <param-name>gatehouse.token.audience</param-name>
    <param-value>token-example</param-value>
  </context-param>
  <context-param>
    <param-name>gatehouse.roles</param-name>
    <param-value>admin=admins; user=users,admins</param-value>
  </context-param>

  <security-role>
    <role-name>admin</role-name>
  </security-role>
  <security-constraint>
    <web-resource-collection>
      <web-resource-name>admin</web-resource-name>
      <url-pattern>/admin/*</url-pattern>
    </web-resource-collection>
    <auth-constraint>
      <role-name>admin</role-name>
    </auth-constraint>
  </security-constraint>
  <security-role>
    <role-name>user</role-name>
  </security-role>
  <security-constraint>
    <web-resource-collection>
      <web-resource-name>media</web-resource-name>
      <url-pattern>/media/*</url-pattern>
    </web-resource-collection>
    <auth-constraint>
      <role-name>user</role-name>
    </auth-constraint>
  </security-constraint>

  <session-config>
    <cookie-config>
      <http-only>true</http-only>
    </cookie-config>
    <tracking-mode>COOKIE</tracking-mode>
  </session-config>
</web-app>
