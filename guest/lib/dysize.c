/* It is given both 1984 and 84, so it cannot know of centuries. */
dysize(year)
{
	return year % 4 ? 365 : 366;
}
